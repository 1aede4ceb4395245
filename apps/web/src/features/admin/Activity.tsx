import type { AuditPage } from '@postil/api-schema';
import { ScrollText } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { t } from '../../i18n';
import { formatDateTime } from '../../i18n/format';
import { TYPING_PAUSE_MS } from '../../lib/use-loaded';
import { Button } from '../../ui/Button';
import { EmptyState } from '../../ui/EmptyState';
import { Field } from '../../ui/Field';
import { AUDIT_SENTENCES } from './audit-sentences';
import { WhenLoaded } from './parts';
import { useAdmin, withQuery } from './use-admin';

export function Activity(): ReactNode {
  const [q, setQ] = useState('');
  /** Where each page but the first begins. */
  const [trail, setTrail] = useState<number[]>([]);
  const page = useAdmin<AuditPage>(withQuery('audit', { q, before: trail.at(-1) }), {
    afterMs: q ? TYPING_PAUSE_MS : 0,
  });
  return (
    <WhenLoaded from={page}>
      {({ entries, next }) => (
        <>
          <Field
            type="search"
            label={t('Find a person or an archive')}
            value={q}
            dir="auto"
            onChange={(event) => (setQ(event.target.value), setTrail([]))}
          />
          {entries.length === 0 ? (
            <EmptyState icon={ScrollText} title={t('Nothing to show')}>
              {t(
                'This list shows what admins and teachers do to the server. It never shows what people read or write.',
              )}
            </EmptyState>
          ) : (
            <ul className="panel divided admin-log" aria-label={t('Activity')}>
              {entries.map(({ id, at, actor, action, subject }) => (
                <li key={id}>
                  <time className="muted small" dateTime={at}>
                    {formatDateTime(at)}
                  </time>
                  <span className={actor ? 'other-person' : 'muted'}>
                    <bdi>{actor ?? t('Postil, automatically')}</bdi>
                  </span>
                  <p>
                    {AUDIT_SENTENCES[action] ? t(AUDIT_SENTENCES[action]) : action}{' '}
                    <bdi className="muted small admin-subject">{subject}</bdi>
                  </p>
                </li>
              ))}
            </ul>
          )}
          <div className="row admin-pager">
            {trail.length > 0 && <Button onClick={() => setTrail(trail.slice(0, -1))}>{t('Newer')}</Button>}
            {next !== null && next !== trail.at(-1) && (
              <Button onClick={() => setTrail([...trail, next])}>{t('Older')}</Button>
            )}
          </div>
        </>
      )}
    </WhenLoaded>
  );
}
