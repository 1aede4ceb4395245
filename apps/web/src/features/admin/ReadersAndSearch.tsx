import type { LibraryAccessState, SearchIndex } from '@postil/api-schema';
import type { ReactNode } from 'react';
import { useProfile } from '../../data/session/profile';
import { useApi } from '../../data/use-api';
import { t } from '../../i18n';
import { formatPercent } from '../../i18n/format';
import { Button } from '../../ui/Button';
import { SelectField } from '../../ui/Field';
import { Notice } from '../../ui/Notice';
import { messageOf, useTask } from '../../ui/use-task';
import { useAdminSend } from './use-admin';

export function Readers(): ReactNode {
  const send = useAdminSend();
  const saving = useTask();
  const { value: access, reload } = useApi<LibraryAccessState>('api/admin/library-access');
  if (!access) return null;
  return (
    <section className="panel stack" aria-label={t('Readers')}>
      <h2>{t('Readers')}</h2>
      <SelectField
        label={t('Who may read, search and download the library')}
        value={access.readers}
        disabled={access.fixed}
        onChange={({ target }) =>
          saving.run(() => send('PUT', 'library-access', { readers: target.value }).then(reload))
        }
      >
        <option value="anyone">{t('Anyone who can reach this server')}</option>
        <option value="users">{t('Only people who are signed in')}</option>
      </SelectField>
      <p className="muted small">
        {access.fixed
          ? t('On this server, the setting POSTIL_LIBRARY_ACCESS decides this.')
          : t('Kiwix’s apps, and servers that mirror this one, do not sign in.')}
      </p>
      <Notice warning>{saving.error}</Notice>
    </section>
  );
}

const whileBuilding = (indexes: SearchIndex[]): number | undefined =>
  indexes.some(({ state }) => state === 'building') ? 2000 : undefined;

/** The archives whose text cannot all be searched yet. */
export function SearchIndexes(): ReactNode {
  const { api } = useProfile();
  const task = useTask();
  const { value, reload } = useApi('api/search/indexes', { againMs: whileBuilding });
  const lacking = value?.filter(({ state }) => state !== 'own' && state !== 'built') ?? [];
  const send = (method: string, archive: string): void =>
    task.run(() => api.send(method, `api/search/indexes/${encodeURIComponent(archive)}`).then(reload));
  if (lacking.length === 0) return null;
  return (
    <details className="panel">
      <summary>
        {t('{count, plural, one {# archive has} other {# archives have}} no search index yet', {
          count: lacking.length,
        })}
      </summary>
      <p className="muted small">
        {t(
          'A small archive gets an index at its first search. For a very large one, you must start it yourself, because it needs a lot of disk space and time.',
        )}
      </p>
      <Notice warning>{task.error}</Notice>
      <ul className="divided">
        {lacking.map(({ archive, state, progress = 0, problem }) => (
          <li key={archive} className="row">
            <span className="grow">
              <code>{archive}</code>
              {problem && <p className="small">{messageOf(problem)}</p>}
            </span>
            {state === 'building' && <span className="badge action">{formatPercent(progress)}</span>}
            <Button
              disabled={task.busy}
              onClick={() => send(state === 'building' ? 'DELETE' : 'PUT', archive)}
            >
              {state === 'building' ? t('Cancel') : t('Make the index')}
            </Button>
          </li>
        ))}
      </ul>
    </details>
  );
}
