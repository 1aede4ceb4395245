import './handouts.css';
import type { Handout, SavedHandout } from '@postil/api-schema';
import { FilePen, FilePlus, FileText, Trash2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import { handoutsOf, refreshHandouts } from '../../../data/archives/handout-list';
import { useStoredArchives } from '../../../data/device/stored-archives';
import { readInLayerHref } from '../../../data/notes/layer-link';
import { useProfile } from '../../../data/session/profile';
import { t } from '../../../i18n';
import { formatBytes, formatDate, formatFacts, formatList } from '../../../i18n/format';
import { useStore } from '../../../lib/store';
import { useLoaded } from '../../../lib/use-loaded';
import { FormDialogButton } from '../../../ui/Dialog';
import { Failure, Loading } from '../../../ui/EmptyState';
import { Checkbox } from '../../../ui/Field';
import { Notice } from '../../../ui/Notice';
import { toastError } from '../../../ui/notify';
import { HandoutForm } from './HandoutForm';
import { sendHandout } from './send-handout';

const LEFT_OUT_NAMED = 3;

interface RowProps {
  handout: Handout;
  onChanged(saved?: SavedHandout): Promise<void>;
}

function HandoutRow({
  handout: { id, archive, edition, addedAt, mayChange },
  onChanged,
}: RowProps): ReactNode {
  const { api } = useProfile();
  const isHere = useStoredArchives().archives.some(({ summary }) => summary.id === archive.id);
  const [route, { title }] = [`api/layers/${id}/handout`, archive];
  const facts = [
    edition > 1 && t('edition {edition}', { edition }),
    formatDate(addedAt),
    formatBytes(archive.sizeBytes),
    isHere && t('on this device'),
  ];
  return (
    <li className="row handout">
      <Link className="handout-link" href={readInLayerHref(id, { archive: archive.name })}>
        <FileText size={20} aria-hidden />
        <bdi>{title}</bdi>
        <span className="muted small">{formatFacts(facts)}</span>
      </Link>
      <span className="row handout-actions">
        <Link className="button quiet" href={`/groups/${id}`} aria-label={t('Notes on {title}', { title })}>
          {t('Notes')}
        </Link>
        {mayChange && (
          <>
            <HandoutForm
              label={t('Correct')}
              title={t('Correct {title}', { title })}
              submit={t('Replace the file')}
              button={{ look: 'quiet', icon: FilePen, 'aria-label': t('Correct {title}', { title }) }}
              defaultTitle={title}
              onSend={(files, typed) => sendHandout(api, 'PUT', route, files, typed).then(onChanged)}
            >
              <p className="muted small">
                {t(
                  'The new file replaces the old one, and may have another name or format. Each note stays with the words that it marks.',
                )}
              </p>
            </HandoutForm>
            <FormDialogButton
              danger
              label={t('Remove')}
              title={t('Remove {title}?', { title })}
              submit={t('Remove the handout')}
              button={{ look: 'quiet', icon: Trash2, 'aria-label': t('Remove {title}', { title }) }}
              onSubmit={() => api.send('DELETE', route).then(() => onChanged())}
            >
              <p>
                {t(
                  'It is removed from the server now, and from each device when that device next connects. The notes on it stay in the notebook.',
                )}
              </p>
            </FormDialogButton>
          </>
        )}
      </span>
    </li>
  );
}

interface HandoutsProps {
  /** A class's id, or a group's. */
  of: string;
  /** Where new ones are sent. Absent if the user may add none. */
  addRoute?: string;
  /** Given for a class. */
  addReading?(handout: Handout): Promise<unknown>;
  onChanged?(): Promise<unknown>;
}

/** A class's or a group's handouts. Someone who can add none sees nothing until there is one. */
export function Handouts({ of, addRoute, addReading, onChanged }: HandoutsProps): ReactNode {
  const { api, engine, workspace } = useProfile();
  const list = useStore(handoutsOf(workspace.ownSidecar));
  const { error, reload } = useLoaded(refreshHandouts);
  const [leftOut, setLeftOut] = useState<string[]>([]);
  const handouts =
    list?.handouts.filter(({ id, classId, groupId }) => (classId ?? groupId ?? id) === of) ?? [];
  if (!addRoute && handouts.length === 0) return null;

  /** The change has been made, so a failure here must not invite the user to make it again. */
  async function changed(saved?: SavedHandout): Promise<void> {
    setLeftOut(saved?.leftOut ?? []);
    await Promise.allSettled([refreshHandouts(), engine.refresh(), onChanged?.()]);
  }
  async function add(files: File[], title: string, { listed }: Record<string, string>): Promise<void> {
    const saved = await sendHandout(api, 'POST', addRoute!, files, title);
    if (listed) await addReading?.(saved).catch(toastError);
    await changed(saved);
  }

  return (
    <section className="panel stack" aria-label={t('Handouts')}>
      <div className="row">
        <h2 className="grow">{t('Handouts')}</h2>
        {addRoute && (
          <HandoutForm
            label={t('Add a handout')}
            title={t('Add a handout')}
            submit={t('Add it')}
            button={{ icon: FilePlus }}
            onSend={add}
          >
            {addReading && (
              <Checkbox name="listed" defaultChecked>
                {t('Make it an assignment')}
              </Checkbox>
            )}
            {list && (
              <p className="muted small">
                {t('You have used {used} of your {quota} for handouts.', {
                  used: formatBytes(list.usedBytes),
                  quota: formatBytes(list.quotaBytes),
                })}
              </p>
            )}
          </HandoutForm>
        )}
      </div>
      <Notice warning>
        {leftOut.length > 0 &&
          t(
            'Some pictures or styles of the handout are missing, such as {names}. Press “Correct”, and choose those files too.',
            {
              names: formatList(leftOut.slice(0, LEFT_OUT_NAMED)),
            },
          )}
      </Notice>
      {!list &&
        (error ? (
          <Failure
            error={error}
            offline={t('Handouts will show here when this device can reach the server.')}
            onRetry={reload}
          />
        ) : (
          <Loading label={t('Loading')} />
        ))}
      {list && handouts.length === 0 && (
        <p className="muted">
          {t('Add a file of your own. Only the members can read it, and they mark it together.')}
        </p>
      )}
      {handouts.length > 0 && (
        <>
          <ul className="divided">
            {handouts.map((handout) => (
              <HandoutRow key={handout.id} handout={handout} onChanged={changed} />
            ))}
          </ul>
          <p className="muted small">
            {t(
              'Only the members can read these. When you open one from here, they see the notes that you make.',
            )}
          </p>
        </>
      )}
    </section>
  );
}
