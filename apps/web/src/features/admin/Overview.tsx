import type { Overview as State } from '@postil/api-schema';
import { CircleCheck, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { msg, t } from '../../i18n';
import { formatBytes } from '../../i18n/format';
import { Notice } from '../../ui/Notice';
import { messageOf } from '../../ui/use-task';
import { BackupsSummary } from './Backups';
import { DiskBar, Facts, WhenLoaded } from './parts';
import { Readers, SearchIndexes } from './ReadersAndSearch';
import { useAdmin } from './use-admin';

const CHECKS: Record<State['health'][number]['check'], string> = {
  disk: msg('Disk space'),
  worker: msg('Background work'),
  redis: msg('Link between the server’s processes'),
  library: msg('Files in the library'),
  downloads: msg('Downloads'),
  subscriptions: msg('Subscriptions'),
  backups: msg('Backups'),
  clock: msg('The server’s clock'),
};
const PROBLEMS_SHOWN = 5;
function Health({ health }: Pick<State, 'health'>): ReactNode {
  return (
    <section className="panel stack" aria-label={t('Health')}>
      <h2>{t('Health')}</h2>
      <ul className="divided">
        {health.map(({ check, problems }) => (
          <li key={check} className="admin-check" data-failing={problems.length > 0}>
            {problems.length > 0 ? (
              <TriangleAlert size={18} aria-hidden />
            ) : (
              <CircleCheck size={18} aria-hidden />
            )}
            <div className="grow">
              {t(CHECKS[check])}
              {problems.slice(0, PROBLEMS_SHOWN).map((problem) => (
                <p key={problem} className="small" dir="auto">
                  {messageOf(problem)}
                </p>
              ))}
            </div>
            <span className="small">
              {t('{count, plural, =0 {Fine} one {# problem} other {# problems}}', { count: problems.length })}
            </span>
          </li>
        ))}
      </ul>
    </section>
  );
}

const go = (href: string, label: string, look = ''): ReactNode => (
  <Link href={href} className={`button ${look}`}>
    {label}
  </Link>
);

export function Overview(): ReactNode {
  const overview = useAdmin<State>('overview', { againMs: 5000 });
  return (
    <WhenLoaded from={overview}>
      {({ disk, queue, archives, users, heldEditions, renamedWorks, health }) => (
        <>
          <Notice action={go('/admin/catalogue', t('Find archives'), 'primary')}>
            {archives === 0 &&
              t('The library is empty. Download archives from a catalogue, or bring them on a USB stick.')}
          </Notice>
          <Notice action={go('/admin/editions', t('See the editions'))}>
            {heldEditions > 0 &&
              t(
                '{count, plural, one {# new edition is} other {# new editions are}} waiting for you to switch.',
                {
                  count: heldEditions,
                },
              )}
          </Notice>
          <Notice action={go('/admin/editions', t('See the editions'))}>
            {renamedWorks > 0 &&
              t('{count, plural, one {# work seems} other {# works seem}} to have been renamed.', {
                count: renamedWorks,
              })}
          </Notice>
          <div className="admin-columns">
            <div className="stack">
              <section className="panel stack" aria-label={t('Disk')}>
                <h2>{t('Disk')}</h2>
                <DiskBar disk={disk} />
                <Facts>
                  {t('{count, plural, one {# archive} other {# archives}}: {size}', {
                    count: archives,
                    size: formatBytes(disk.libraryBytes),
                  })}
                  {t('Notes and accounts: {size}', { size: formatBytes(disk.databaseBytes) })}
                </Facts>
              </section>
              <section className="panel row" aria-label={t('Queue')}>
                <div className="grow">
                  <h2>{t('Queue')}</h2>
                  <Facts>
                    {Object.values(queue).every((count) => count === 0) && t('Nothing is waiting')}
                    {queue.running && t('{count, number} in progress', { count: queue.running })}
                    {queue.waiting && t('{count, number} waiting', { count: queue.waiting })}
                    {queue.paused && t('{count, number} paused', { count: queue.paused })}
                    {queue.failed && t('{count, number} failed', { count: queue.failed })}
                  </Facts>
                </div>
                {go('/admin/queue', t('See the queue'))}
              </section>
              <BackupsSummary />
              <section className="panel row" aria-label={t('People')}>
                <div className="grow">
                  <h2>{t('People')}</h2>
                  <p className="muted small">
                    {t('{count, plural, one {# account} other {# accounts}}', { count: users })}
                  </p>
                </div>
                {go('/classes', t('Classes'))}
                {go('/account', t('Accounts'))}
              </section>
            </div>
            <div className="stack">
              <Health health={health} />
              <Readers />
              <SearchIndexes />
            </div>
          </div>
        </>
      )}
    </WhenLoaded>
  );
}
