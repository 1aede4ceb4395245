import type { Reading, SchoolClass } from '@postil/api-schema';
import { ArrowDown, ArrowUp, BookOpen, X } from 'lucide-react';
import { type ReactNode, useEffect, useReducer } from 'react';
import { Link } from 'wouter';
import { workTitle } from '../../data/archives/catalog';
import { handoutNamed } from '../../data/archives/handout-list';
import { groupEdition, refreshPin } from '../../data/archives/pinned-edition';
import { changeClass, layerFor, useClasses } from '../../data/class-list';
import { readInLayerHref } from '../../data/notes/layer-link';
import { useProfile, useWorkspaceVersion } from '../../data/session/profile';
import { t } from '../../i18n';
import { formatList } from '../../i18n/format';
import { IconButton } from '../../ui/Button';
import { EmptyState } from '../../ui/EmptyState';
import { Notice } from '../../ui/Notice';
import { toast, toastError } from '../../ui/notify';
import { useTask } from '../../ui/use-task';
import { AddReading } from './AddReading';

function ReadingLink({
  reading: { work, path, title },
  layerId,
}: {
  reading: Reading;
  layerId: string;
}): ReactNode {
  return (
    <Link
      className="grow reading-link"
      href={readInLayerHref(layerId, { archive: groupEdition(layerId, work) ?? work, path })}
    >
      <bdi>{title}</bdi>
      <bdi className="muted small">{handoutNamed(work) ? t('Handout') : workTitle(work)}</bdi>
    </Link>
  );
}

/** A teacher may have made someone a viewer in one of the class's groups, or removed them from it. */
function WhoSeesNotes({ schoolClass }: { schoolClass: SchoolClass }): ReactNode {
  const { workspace, engine } = useProfile();
  useWorkspaceVersion();
  const layerIds = schoolClass.layers.map(({ id }) => id).join();
  // The device may not have heard of the class's groups yet, or of a change in them.
  useEffect(() => void engine.refresh(), [engine, layerIds]);
  const closed = [...new Set(schoolClass.readingList.map(({ work }) => work))].filter(
    (work) => !workspace.layers.get(layerFor(schoolClass, work))?.canWrite(workspace.ownSidecar),
  );
  return closed.length === 0
    ? t('When you open an article from here, the class sees the notes that you make.')
    : t('You cannot write in the class’s notes on {books} now, so the class will not see your notes there.', {
        books: formatList(closed.map(workTitle)),
      });
}

function OfflineState(): ReactNode {
  const { notKept, error } = useClasses();
  if (notKept === undefined) return error ? null : t('Saving these articles on this device…');
  return notKept === 0
    ? t('These articles are on this device, so they open offline.')
    : t('{count, plural, one {# article is} other {# articles are}} not on this device yet.', {
        count: notKept,
      });
}

export function ReadingList({ schoolClass }: { schoolClass: SchoolClass }): ReactNode {
  const profile = useProfile();
  const saving = useTask();
  const { id, role, readingList, layers } = schoolClass;
  // Links lead to the edition that each layer has pinned, once that is known.
  const [, redraw] = useReducer((count: number) => count + 1, 0);
  useEffect(() => {
    if (role !== 'admin')
      void Promise.all(layers.map((layer) => refreshPin(profile.api, layer.id))).then(redraw);
  }, [profile, layers, role]);
  const save = (list: Reading[]): Promise<unknown> =>
    changeClass(profile, 'PUT', `/${id}/reading-list`, { readingList: list });
  const move = (at: number, to: number): void =>
    saving.run(() => save(readingList.with(at, readingList[to]!).with(to, readingList[at]!)));
  const remove = (at: number): void =>
    saving.run(async () => {
      await save(readingList.toSpliced(at, 1));
      toast(t('Removed from the reading list'), {
        label: t('Undo'),
        run: () => void save(readingList).catch(toastError),
      });
    });

  return (
    <>
      <Notice warning>{saving.error}</Notice>
      {readingList.length === 0 ? (
        <EmptyState icon={BookOpen} title={t('Nothing to read yet')} />
      ) : (
        <ol className="panel divided reading-list" aria-label={t('Reading list')}>
          {readingList.map((reading, at) => (
            <li key={`${reading.work}/${reading.path}`} className="row">
              <ReadingLink reading={reading} layerId={layerFor(schoolClass, reading.work)} />
              {role !== 'learner' && (
                <span>
                  <IconButton
                    icon={ArrowUp}
                    label={t('Move {title} up', { title: reading.title })}
                    disabled={at === 0 || saving.busy}
                    onClick={() => move(at, at - 1)}
                  />
                  <IconButton
                    icon={ArrowDown}
                    label={t('Move {title} down', { title: reading.title })}
                    disabled={at === readingList.length - 1 || saving.busy}
                    onClick={() => move(at, at + 1)}
                  />
                  <IconButton
                    icon={X}
                    label={t('Remove {title}', { title: reading.title })}
                    disabled={saving.busy}
                    onClick={() => remove(at)}
                  />
                </span>
              )}
            </li>
          ))}
        </ol>
      )}
      {role !== 'admin' && readingList.length > 0 && (
        <p className="muted small" role="status">
          <WhoSeesNotes schoolClass={schoolClass} /> <OfflineState />
        </p>
      )}
      {role !== 'learner' && <AddReading schoolClass={schoolClass} />}
    </>
  );
}
