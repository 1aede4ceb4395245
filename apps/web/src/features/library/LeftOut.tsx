import { Download, PackageOpen } from 'lucide-react';
import { type ReactNode, useCallback } from 'react';
import { Link } from 'wouter';
import { plannerHref } from '../../data/addresses/screen-addresses';
import { openOnServer, originOf, sharedArchives } from '../../data/archives/catalog';
import type { DeviceArchive } from '../../data/device/records';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { useLoaded } from '../../lib/use-loaded';
import { Button } from '../../ui/Button';
import { EmptyState } from '../../ui/EmptyState';
import { Notice } from '../../ui/Notice';
import { useTask } from '../../ui/use-task';

interface LeftOutProps {
  pack: DeviceArchive;
  path: string;
  onFetched(): void;
  /** What to show if the whole archive lacks the page too. */
  ifNowhere: ReactNode;
}

const titleOf = (path: string): string => path.replace(/^A\/|\.html?$/g, '').replaceAll('_', ' ');

/** Stands where a link in a pack leads to an article that the pack does not hold. Only the server knows if there is one. */
export default function LeftOut({ pack, path, onFetched, ifNowhere }: LeftOutProps): ReactNode {
  const profile = useProfile();
  const task = useTask();

  const origin = originOf(pack, sharedArchives());
  const { value: isInOrigin } = useLoaded(
    useCallback(
      async () =>
        origin && origin.flavour !== 'pack'
          ? !!(await openOnServer(origin, profile).findPage(path))
          : undefined,
      // eslint-disable-next-line react-hooks/exhaustive-deps -- each refresh of the library gives a new summary
      [origin?.name, profile, path],
    ),
  );
  if (isInOrigin === false) return ifNowhere;
  const title = titleOf(path);

  async function fetchIt(): Promise<void> {
    await (await import('../../data/device/fetch-left-out')).fetchLeftOut(profile, pack, path);
    onFetched();
  }

  return (
    <EmptyState
      icon={PackageOpen}
      title={
        isInOrigin
          ? t('“{title}” was left out of this pack', { title })
          : t('“{title}” is not in this pack', { title })
      }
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
      {isInOrigin
        ? t('If you fetch it, it stays on this device with the pack.')
        : t('If the whole archive has it, you can fetch it when the server can be reached.')}
    </EmptyState>
  );
}
