import type { DownloadQueue } from '@postil/api-schema';
import { Inbox } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import { t } from '../../i18n';
import { EmptyState } from '../../ui/EmptyState';
import { Notice } from '../../ui/Notice';
import { Limits, type Workload } from './Limits';
import { PAGE_SIZE, Pager, WhenLoaded } from './parts';
import { QueueRow } from './QueueRow';
import { useAdmin } from './use-admin';

const whileMoving = ({ downloads }: DownloadQueue): number =>
  downloads.some(({ state }) => state === 'running' || state === 'queued') ? 1000 : 5000;

/** Of the downloads that will run by themselves. */
function workloadOf({ downloads }: DownloadQueue): Workload {
  const coming = downloads.filter(
    ({ state, kind }) =>
      (kind === 'archive' || kind === 'pack') && (state === 'running' || state === 'queued'),
  );
  const bytes = coming.reduce(
    (sum, { sizeBytes, doneBytes }) => sum + Math.max(0, (sizeBytes ?? 0) - doneBytes),
    0,
  );
  return { bytes, speed: coming.find(({ phase }) => phase === 'fetching')?.bytesPerSecond };
}

export function Queue(): ReactNode {
  const queue = useAdmin('downloads', { againMs: whileMoving });
  const [wantedStart, setStart] = useState(0);
  const find = (
    <Link href="/admin/catalogue" className="button primary">
      {t('Find archives')}
    </Link>
  );
  return (
    <WhenLoaded from={queue}>
      {(value) => {
        const { downloads, withinHours } = value;
        const start = wantedStart < downloads.length ? wantedStart : 0;
        return (
          <>
            <Limits {...workloadOf(value)} onChange={queue.reload} />
            <Notice>
              {!withinHours &&
                t(
                  'Downloads are not allowed at this time. They continue automatically when the allowed hours begin.',
                )}
            </Notice>
            {downloads.length === 0 ? (
              <EmptyState icon={Inbox} title={t('Nothing is waiting')} action={find}>
                {t('Downloads continue when this page is closed, and after a power cut.')}
              </EmptyState>
            ) : (
              <ul className="panel divided admin-list" aria-label={t('Queue')}>
                {downloads.slice(start, start + PAGE_SIZE).map((download) => (
                  <QueueRow key={download.id} download={download} onChange={queue.reload} />
                ))}
              </ul>
            )}
            <Pager start={start} total={downloads.length} onStart={setStart} />
          </>
        );
      }}
    </WhenLoaded>
  );
}
