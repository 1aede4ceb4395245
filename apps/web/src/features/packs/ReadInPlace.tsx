import type { ArchiveSummary } from '@postil/api-schema';
import { Globe } from 'lucide-react';
import type { ReactNode } from 'react';
import { useLocation } from 'wouter';
import { readerHref } from '../../data/addresses/reader-address';
import { useProfile } from '../../data/session/profile';
import { PLANNING_MS } from '../../data/transfers/run-transfer';
import { t } from '../../i18n';
import { Button } from '../../ui/Button';
import { Notice } from '../../ui/Notice';
import { useTask } from '../../ui/use-task';

/** Offers an admin to put the archive at `url` in the library, in place of cutting a pack from it. */
export function ReadInPlace({ url }: { url: string }): ReactNode {
  const { api } = useProfile();
  const [, navigate] = useLocation();
  const adding = useTask();

  async function add(): Promise<void> {
    const { name } = await api.send<ArchiveSummary>('POST', 'api/zim/remote', { url }, PLANNING_MS);
    navigate(readerHref({ archive: name }));
  }

  return (
    <section className="panel stack" aria-label={t('Without downloading')}>
      <h2>{t('Without downloading')}</h2>
      <div className="row">
        <p className="small whole-facts">
          {t(
            'The archive stays where it is and shows in everyone’s library. The server fetches each page as it is read.',
          )}
        </p>
        <Button icon={Globe} disabled={adding.busy} onClick={() => adding.run(add)}>
          {t('Read it in place')}
        </Button>
      </div>
      <Notice warning>{adding.error}</Notice>
    </section>
  );
}
