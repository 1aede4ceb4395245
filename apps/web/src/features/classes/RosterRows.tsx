import type { RosterPreview, RosterRow, SkippedRow } from '@postil/api-schema';
import type { ReactNode } from 'react';
import { msg, t } from '../../i18n';
import { formatNumber } from '../../i18n/format';
import { translateMessage } from '../../i18n/messages';

const ACTIONS: Record<RosterRow['action'], string> = {
  create: msg('New account'),
  join: msg('Has an account'),
  keep: msg('In the class'),
  refuse: msg('Left out'),
};

function PreviewRow({ row, name, username, role, action, problem, namesake }: RosterRow): ReactNode {
  return (
    <li className="roster-row" data-action={action}>
      <span className="muted small">{t('Row {row}', { row: formatNumber(row) })}</span>
      <span className="class-person">
        <bdi>{name}</bdi>
        {username && <code className="muted">{username}</code>}
      </span>
      <span className="row">
        {role === 'teacher' && <span className="badge">{t('Teacher')}</span>}
        <span className={`badge ${problem ? 'warning' : action === 'keep' ? '' : 'action'}`}>
          {t(ACTIONS[action])}
        </span>
      </span>
      {problem && <p className="small">{translateMessage(problem)}</p>}
      {namesake && (
        <p className="small muted">
          {t(
            'The learner {namesake} has the same name. If it is the same person, put that username in a column with the heading “Username”.',
            { namesake },
          )}
        </p>
      )}
    </li>
  );
}

function SkippedRows({ skipped }: { skipped: SkippedRow[] }): ReactNode {
  // A gradebook may repeat each person a hundred times.
  const namesByReason = new Map<string, Map<string, number>>();
  for (const { row, name, reason } of skipped) {
    const names = namesByReason.get(reason) ?? new Map<string, number>();
    namesByReason.set(reason, names.has(name) ? names : names.set(name, row));
  }
  return (
    <section className="stack" aria-label={t('Skipped rows')}>
      <h3>{t('Skipped rows')}</h3>
      {[...namesByReason].map(([reason, names]) => (
        <div key={reason} className="small">
          <p>{translateMessage(reason)}</p>
          <ul className="roster-skipped muted">
            {[...names].map(([name, row]) => (
              <li key={row}>
                <bdi>{name || t('Row {row}', { row: formatNumber(row) })}</bdi>
              </li>
            ))}
          </ul>
        </div>
      ))}
    </section>
  );
}

/** What importing would do with each row, problems first. */
export function RosterRows({ rows, skipped }: Pick<RosterPreview, 'rows' | 'skipped'>): ReactNode {
  return (
    <>
      {rows.length > 0 && (
        <ul className="divided">
          {[...rows.filter(({ problem }) => problem), ...rows.filter(({ problem }) => !problem)].map(
            (row) => (
              <PreviewRow key={row.row} {...row} />
            ),
          )}
        </ul>
      )}
      {skipped.length > 0 && <SkippedRows skipped={skipped} />}
    </>
  );
}
