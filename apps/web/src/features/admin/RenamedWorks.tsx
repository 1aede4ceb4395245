import type { WorkJoin, WorkJoins } from '@postil/api-schema';
import { Merge } from 'lucide-react';
import type { ReactNode } from 'react';
import { t } from '../../i18n';
import { Button } from '../../ui/Button';
import { FormDialogButton } from '../../ui/Dialog';
import { Field } from '../../ui/Field';
import { toastError } from '../../ui/notify';
import { useAdmin, useAdminSend, withQuery } from './use-admin';

function WhatFollows(): ReactNode {
  return (
    <>
      <p>
        {t('Notes, groups, assignments, reading history and subscriptions follow the work to its new name.')}
      </p>
      <p className="muted small">
        {t(
          'If group notes would lose their place, the new edition may wait for you to switch. You can separate the works again, and Postil deletes none of their old editions for a week.',
        )}
      </p>
    </>
  );
}

/** Joins two works that are one under two names, and separates them again. */
export function RenamedWorks({ onChange }: { onChange(): void }): ReactNode {
  const send = useAdminSend();
  const { value, reload } = useAdmin<WorkJoins>('joins', { againMs: 10_000 });
  if (!value || value.works.length + value.joined.length === 0) return null;
  const changed = (): void => (reload(), onChange());
  const join = ({ former, work }: WorkJoin): Promise<void> =>
    send('POST', 'joins', { former, work }).then(changed);
  const separate = ({ former, work }: WorkJoin): Promise<void> =>
    send('DELETE', withQuery('joins', { former, work })).then(changed);
  const name = { list: 'known-works', dir: 'ltr', required: true, autoComplete: 'off' } as const;
  return (
    <section className="panel stack" aria-label={t('Renamed works')}>
      <div className="row">
        <h2 className="grow">{t('Renamed works')}</h2>
        <FormDialogButton
          label={t('Join two works')}
          title={t('Join two works')}
          submit={t('Join them')}
          button={{ icon: Merge }}
          onSubmit={({ former = '', work = '' }) => join({ former, work })}
        >
          <Field name="former" label={t('Old name')} {...name} />
          <Field name="work" label={t('New name')} {...name} />
          <datalist id="known-works">
            {value.works.map(({ work, title }) => (
              <option key={work} value={work} label={title} />
            ))}
          </datalist>
          <WhatFollows />
        </FormDialogButton>
      </div>
      {value.suggested.length + value.joined.length === 0 && (
        <p className="muted small">
          {t('When a publisher renames a work, join the two names so that the notes follow.')}
        </p>
      )}
      <ul className="divided admin-list">
        {value.suggested.map(({ former, work, title }) => (
          <li key={`${former} ${work}`}>
            <div className="grow">
              <h3>
                <bdi>{title}</bdi>
              </h3>
              <p className="small admin-warning">
                {t('{former} seems to have been renamed {work}.', { former, work })}
              </p>
            </div>
            <div className="row">
              <FormDialogButton
                label={t('Join them')}
                title={t('Join two works')}
                submit={t('Join them')}
                button={{ look: 'primary' }}
                onSubmit={() => join({ former, work })}
              >
                <p>{t('{former} seems to have been renamed {work}.', { former, work })}</p>
                <WhatFollows />
              </FormDialogButton>
              <Button look="quiet" onClick={() => void separate({ former, work }).catch(toastError)}>
                {t('They are different')}
              </Button>
            </div>
          </li>
        ))}
        {value.joined.map(({ former, work }) => (
          <li key={former}>
            <p className="grow">{t('{former} is now {work}.', { former, work })}</p>
            <FormDialogButton
              label={t('Separate')}
              title={t('Separate these works?')}
              submit={t('Separate them')}
              button={{ look: 'quiet' }}
              onSubmit={() => separate({ former, work })}
            >
              <p>
                {t(
                  'Each work gets back its own editions, groups, notes and subscriptions. Private notes that were written since the join stay with {work}.',
                  { work },
                )}
              </p>
            </FormDialogButton>
          </li>
        ))}
      </ul>
    </section>
  );
}
