import type { ReactNode } from 'react';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { useStore } from '../../lib/store';
import { Button } from '../../ui/Button';
import { Notice } from '../../ui/Notice';
import { toastError } from '../../ui/notify';
import { pendingUpdate } from './installation';

/** An update never interrupts: it waits for a click, or for the next start, and for every edit to be stored. */
export function UpdateNotice(): ReactNode {
  const { workspace } = useProfile();
  const update = useStore(pendingUpdate);
  if (!update) return null;
  const actions = (
    <>
      <Button onClick={() => void workspace.stored().then(update, toastError)}>{t('Update now')}</Button>
      <Button look="quiet" onClick={() => pendingUpdate.set(undefined)}>
        {t('Later')}
      </Button>
    </>
  );
  return <Notice action={actions}>{t('A new version of Postil is ready.')}</Notice>;
}
