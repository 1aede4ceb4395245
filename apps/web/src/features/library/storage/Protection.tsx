import { ShieldCheck } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { t } from '../../../i18n';
import { shell } from '../../../lib/mobile-shell';
import { useLoaded } from '../../../lib/use-loaded';
import { Button } from '../../../ui/Button';
import { Notice } from '../../../ui/Notice';

const isPersisted = async (): Promise<boolean> => (await navigator.storage?.persisted?.()) ?? false;

/** A browser may clear a site's storage when the device runs low, unless it has promised not to. */
export function Protection(): ReactNode {
  const { value: persisted, reload } = useLoaded(isPersisted);
  const [refused, setRefused] = useState(false);
  if (persisted === undefined || shell) return null;
  if (persisted) return <Notice>{t('The browser will not clear what Postil stores.')}</Notice>;
  if (!isSecureContext || !navigator.storage?.persist) return null;

  async function ask(): Promise<void> {
    setRefused(!(await navigator.storage.persist()));
    reload();
  }

  return (
    <Notice
      warning={refused}
      action={
        <Button icon={ShieldCheck} onClick={() => void ask()}>
          {refused ? t('Try again') : t('Ask the browser to keep it')}
        </Button>
      }
    >
      {refused
        ? t('The browser said no. Most browsers agree after you install Postil.')
        : t('The browser may clear what Postil stores if this device runs low on space.')}
    </Notice>
  );
}
