import { placeOf } from '@postil/annotations';
import type { SchoolClass } from '@postil/api-schema';
import type { Entry } from '@postil/sync-client';
import { pageNameOf } from '@postil/zim';
import { type ReactNode, useCallback, useEffect, useState } from 'react';
import { useSearchParams } from 'wouter';
import { workTitle } from '../../data/archives/catalog';
import { authorName, pageName, readableEntries } from '../../data/notes/entries';
import { peopleOf } from '../../data/notes/group-authors';
import { useProfile, useWorkspace, type WorkspaceView } from '../../data/session/profile';
import { t } from '../../i18n';
import { formatNumber } from '../../i18n/format';
import { Button } from '../../ui/Button';
import { SelectField } from '../../ui/Field';
import { NotebookList } from '../notebook';
import { useMembers } from './use-members';

interface Group {
  title: string;
  entries: Entry[];
}

const never = (): boolean => false;
/** The same in every edition of a work. */
const articleKey = ({ path }: { path: string }): string => pageNameOf(path);
const articleOf = ({ annotation }: Entry): string => articleKey(placeOf(annotation));

/** `expected` come first and show even with no notes, which is what a teacher looks for. */
function grouped(
  entries: Entry[],
  expected: [key: string, title: string][],
  groupsOf: (entry: Entry) => [key: string, title: string][],
): Map<string, Group> {
  const groups = new Map<string, Group>(expected.map(([key, title]) => [key, { title, entries: [] }]));
  for (const entry of entries) {
    for (const [key, title] of groupsOf(entry)) {
      if (!groups.has(key)) groups.set(key, { title, entries: [] });
      groups.get(key)!.entries.push(entry);
    }
  }
  return groups;
}

function GroupRow({ title, entries, spread }: Group & { spread: string }): ReactNode {
  const [open, setOpen] = useState(false);
  const heading = (
    <>
      <span className="grow">
        <bdi>{title}</bdi>
      </span>
      <span className="muted small">{entries.length > 0 ? spread : t('No notes yet')}</span>
      <span className={entries.length > 0 ? 'badge other-person' : 'badge'}>
        {formatNumber(entries.length)}
      </span>
    </>
  );
  if (entries.length === 0) return <li className="row class-group">{heading}</li>;
  return (
    <li>
      <details onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
        <summary className="row class-group">{heading}</summary>
        {open && <NotebookList entries={entries} isUnseen={never} isLost={never} />}
      </details>
    </li>
  );
}

/** What the class has written on one book, live, and from this device's copy when offline. */
export function ClassNotes({
  schoolClass: { id, layers, readingList },
}: {
  schoolClass: SchoolClass;
}): ReactNode {
  const { engine, workspace } = useProfile();
  const [params, setParams] = useSearchParams();
  const byArticle = params.get('by') === 'article';
  const { id: layerId, work } = layers.find((layer) => layer.work === params.get('work')) ?? layers[0] ?? {};
  const choose = (changes: object): void =>
    setParams({ ...Object.fromEntries(params), ...changes }, { replace: true });
  useEffect(() => {
    engine.watch(work);
    return () => engine.watch(undefined);
  }, [engine, work]);

  const entries = useWorkspace(
    useCallback(
      (all: WorkspaceView) =>
        readableEntries(all, ({ layer }) => layer.key === layerId).sort((a, b) =>
          articleOf(a).localeCompare(articleOf(b)),
        ),
      [layerId],
    ),
  );
  // Offline, the layer still knows everyone by username.
  const people =
    useMembers(id).value?.filter(({ role }) => role === 'learner') ??
    workspace.layers
      .get(layerId ?? '')
      ?.record.details?.members.filter(({ role }) => role === 'editor')
      .map((each) => ({ ...each, name: each.username })) ??
    [];
  const groups = byArticle
    ? grouped(
        entries,
        readingList
          .filter((reading) => reading.work === work)
          .map((reading) => [articleKey(reading), reading.title]),
        (entry) => [[articleOf(entry), pageName(placeOf(entry.annotation))]],
      )
    : grouped(
        entries,
        people.map((person) => [person.id, person.name]),
        (entry) => peopleOf(entry).map((id) => [id, authorName(entry.layer, id, workspace.ownSidecar)]),
      );
  const spreadOf = (some: Entry[]): string =>
    byArticle
      ? t('{count, plural, one {by # person} other {by # people}}', {
          count: new Set(some.flatMap(peopleOf)).size,
        })
      : t('{count, plural, one {in # article} other {in # articles}}', {
          count: new Set(some.map(articleOf)).size,
        });

  return (
    <section className="panel stack" aria-label={t('Notes')}>
      <div className="row">
        <Button aria-pressed={!byArticle} onClick={() => choose({ by: 'learner' })}>
          {t('By learner')}
        </Button>
        <Button aria-pressed={byArticle} onClick={() => choose({ by: 'article' })}>
          {t('By article')}
        </Button>
      </div>
      {layers.length > 1 && (
        <SelectField
          label={t('Book')}
          value={work}
          onChange={(event) => choose({ work: event.target.value })}
        >
          {layers.map((layer) => (
            <option key={layer.id} value={layer.work}>
              {workTitle(layer.work)}
            </option>
          ))}
        </SelectField>
      )}
      <ul className="divided">
        {[...groups].map(([key, group]) => (
          <GroupRow key={key} {...group} spread={spreadOf(group.entries)} />
        ))}
      </ul>
      <p className="muted small">
        {t('These are the notes that are shared with the class. Private notes never show here.')}
      </p>
    </section>
  );
}
