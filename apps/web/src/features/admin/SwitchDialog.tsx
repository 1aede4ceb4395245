import type { Comparison } from '@postil/api-schema';
import { type ReactNode, useCallback } from 'react';
import { t } from '../../i18n';
import { useLoaded } from '../../lib/use-loaded';
import { Dialog } from '../../ui/Dialog';
import { Loading } from '../../ui/EmptyState';
import { Form } from '../../ui/Field';
import { Notice } from '../../ui/Notice';
import { messageOf } from '../../ui/use-task';
import { WhenLoaded } from './parts';
import { useAdmin, useAdminSend } from './use-admin';

export const editionPath = (name: string): string => `editions/${encodeURIComponent(name)}`;

const whileRunning = ({ state }: Comparison): number | undefined => (state === 'running' ? 700 : undefined);

function Cost({ name, onSwitched }: { name: string; onSwitched(): void }): ReactNode {
  const send = useAdminSend();
  const comparison = useAdmin(`${editionPath(name)}/comparison`, { againMs: whileRunning });
  return (
    <WhenLoaded from={comparison}>
      {({ state, from, counts, error }) =>
        state === 'running' ? (
          <Loading label={t('Looking for each note in this edition')} />
        ) : (
          <Form
            submit={t('Switch')}
            danger={counts?.needReattaching !== 0}
            onSubmit={() => send('POST', `${editionPath(name)}/switch`).then(onSwitched)}
          >
            <p>
              {t(
                'The work opens in {from} now. It will open in {name}, except for groups that have pinned an edition.',
                { from, name },
              )}
            </p>
            {!counts ? (
              <Notice warning>
                {t('The notes could not be counted. {reason}', { reason: messageOf(error) })}
              </Notice>
            ) : counts.needReattaching === 0 ? (
              <Notice>
                {t(
                  '{annotations, plural, =0 {No group has notes on this work.} one {The groups have one note, and it keeps its place.} other {All of the groups’ # notes keep their places.}}',
                  { ...counts },
                )}
              </Notice>
            ) : (
              <>
                <Notice warning>
                  {t(
                    '{needReattaching, number} of the groups’ {annotations, plural, one {# note} other {# notes}} will need reattaching, in {groups, plural, one {# group} other {# groups}}.',
                    { ...counts },
                  )}
                </Notice>
                <p className="muted small">
                  {t('No note is lost: its author is shown the old passage and can choose a new place.')}
                </p>
              </>
            )}
          </Form>
        )
      }
    </WhenLoaded>
  );
}

/** Counts the notes that would lose their place, and only then offers the switch. */
export function SwitchDialog({ name, onClose }: { name: string; onClose(): void }): ReactNode {
  const send = useAdminSend();
  const begun = useLoaded(
    useCallback(() => send<Comparison>('POST', `${editionPath(name)}/comparison`), [send, name]),
  );
  return (
    <Dialog title={t('Switch editions?')} onClose={onClose}>
      <WhenLoaded from={begun}>{() => <Cost name={name} onSwitched={onClose} />}</WhenLoaded>
    </Dialog>
  );
}
