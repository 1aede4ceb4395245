import { Download, PackageOpen } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { plannerHref } from '../../data/addresses/screen-addresses';
import type { DeviceArchive } from '../../data/device/records';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { Button } from '../../ui/Button';
import { EmptyState } from '../../ui/EmptyState';
import { Notice } from '../../ui/Notice';
import { useTask } from '../../ui/use-task';

interface LeftOutProps {
  pack: DeviceArchive;
  path: string;
  onFetched(): void;
}

const titleOf = (path: string): string => path.replace(/^A\/|\.html?$/g, '').replaceAll('_', ' ');

/** Stands where a link in a pack leads to an article that the pack does not hold. */
export default function LeftOut({ pack, path, onFetched }: LeftOutProps): ReactNode {
  const profile = useProfile();
  const task = useTask();

  async function fetchIt(): Promise<void> {
    await (await import('../../data/device/fetch-left-out')).fetchLeftOut(profile, pack, path);
    onFetched();
  }

  return (
    <EmptyState
      icon={PackageOpen}
      title={t('“{title}” was left out of this pack', { title: titleOf(path) })}
      action={
        <div className="stack">
          <div className="row left-out-actions">
            <Button look="primary" icon={Download} disabled={task.busy} onClick={() => task.run(fetchIt)}>
              {task.busy ? t('Fetching…') : t('Fetch this article')}
            </Button>
            <Link href={plannerHref(pack.summary.name, path)} className="button">
              {t('Widen the pack')}
            </Link>
            <Button look="quiet" onClick={() => history.back()}>
              {t('Go back')}
            </Button>
          </div>
          <Notice warning>{task.error}</Notice>
        </div>
      }
    >
      {t('You can fetch it when the server can be reached. It then stays on this device with the pack.')}
    </EmptyState>
  );
}
