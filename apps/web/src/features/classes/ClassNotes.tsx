import { pageOf } from '@postil/annotations';
import type { SchoolClass } from '@postil/api-schema';
import type { LayerReplica } from '@postil/sync-client';
import { memo, type ReactNode, useCallback, useEffect, useState } from 'react';
import { useSearchParams } from 'wouter';
import { workTitle } from '../../data/archives/catalog';
import { authorName, pageName } from '../../data/notes/entries';
import { type LayerCounts, useLayerCounts } from '../../data/notes/layer-counts';
import { useProfile, useWorkspace } from '../../data/session/profile';
import { t } from '../../i18n';
import { formatFacts, formatNumber } from '../../i18n/format';
import { Button } from '../../ui/Button';
import { Loading } from '../../ui/EmptyState';
import { SelectField } from '../../ui/Field';
import { Notice } from '../../ui/Notice';
import { ScopedNotes } from '../notebook';
import { useMembers } from './use-members';

/** One learner or one article. `spread` counts the learner's articles, or the article's people. */
interface Row {
  id: string;
  title: string;
  notes: number;
  spread: number;
}

type RowProps = Row & { byArticle: boolean; layer: LayerReplica; counts: LayerCounts };

const GroupRow = memo(function GroupRow({
  id,
  title,
  notes,
  spread,
  byArticle,
  layer,
  counts,
}: RowProps): ReactNode {
  const [open, setOpen] = useState(false);
  const heading = (
    <>
      <span className="grow">
        <bdi>{title}</bdi>
      </span>
      <span className="muted small">
        {notes === 0
          ? t('No notes yet')
          : byArticle
            ? t('{count, plural, one {by # person} other {by # people}}', { count: spread })
            : t('{count, plural, one {in # article} other {in # articles}}', { count: spread })}
      </span>
      <span className={notes > 0 ? 'badge other-person' : 'badge'}>{formatNumber(notes)}</span>
    </>
  );
  if (notes === 0) return <li className="row class-group">{heading}</li>;
  const pagesOfPerson = (): string[] =>
    [...counts.pages].flatMap(([page, { people }]) => (people[id] ? page : []));
  return (
    <li>
      <details onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
        <summary className="row class-group">{heading}</summary>
        {open && (
          <ScopedNotes
            layer={layer}
            pages={byArticle ? [id] : pagesOfPerson()}
            person={byArticle ? undefined : id}
            total={notes}
          />
        )}
      </details>
    </li>
  );
});

interface RowsProps {
  layer: LayerReplica;
  byArticle: boolean;
  /** By id, with their titles. They come first and show even with no notes, which is what a teacher looks for. */
  expected: Map<string, string>;
}

function Rows({ layer, byArticle, expected }: RowsProps): ReactNode {
  const counts = useLayerCounts(layer);
  if (!counts.isLoaded) return <Loading label={t('Loading')} />;
  function rowOf(id: string): Row {
    if (!byArticle) {
      const { notes = 0, pages = 0 } = counts.people.get(id) ?? {};
      return { id, title: expected.get(id) ?? authorName(layer, id, layer.ownSidecar), notes, spread: pages };
    }
    const total = counts.pages.get(id);
    const title = expected.get(id) ?? pageName(total!.place);
    return { id, title, notes: total?.notes ?? 0, spread: total?.peopleCount ?? 0 };
  }
  const others = [...(byArticle ? counts.pages : counts.people).keys()].filter((id) => !expected.has(id));
  return (
    <>
      {counts.isPartial && <Notice>{t('Some notes by other people may not be on this device yet.')}</Notice>}
      <ul className="divided">
        {[...expected.keys(), ...others.sort()].map((id) => (
          <GroupRow key={id} {...rowOf(id)} byArticle={byArticle} layer={layer} counts={counts} />
        ))}
      </ul>
    </>
  );
}

/** What the class has written on one book, live, and from this device's copy when offline. */
export function ClassNotes({
  schoolClass: { id, layers: ofClass, groups, assignments },
}: {
  schoolClass: SchoolClass;
}): ReactNode {
  const { engine } = useProfile();
  const [params, setParams] = useSearchParams();
  const byArticle = params.get('by') === 'article';
  const layers = [
    ...ofClass.map((layer) => ({ ...layer, group: undefined })),
    ...groups.flatMap((group) => group.layers.map((layer) => ({ ...layer, group }))),
  ];
  const {
    id: layerId,
    work,
    group,
  } = layers.find((layer) => layer.id === params.get('layer')) ?? layers[0] ?? {};
  const choose = (changes: object): void =>
    setParams({ ...Object.fromEntries(params), ...changes }, { replace: true });
  useEffect(() => {
    engine.watch(work);
    return () => engine.watch(undefined);
  }, [engine, work]);

  const layer = useWorkspace(useCallback((all) => all.layers.get(layerId ?? ''), [layerId]));
  // Offline, the layer still knows everyone.
  const people =
    useMembers(id).value?.filter(({ role }) => role === 'learner') ??
    layer?.record.details?.members
      .filter(({ role }) => role === 'editor')
      .map((each) => ({ ...each, name: each.name ?? each.username })) ??
    [];
  const expected = new Map(
    byArticle
      ? assignments
          .filter((reading) => reading.work === work)
          .map((reading) => [pageOf(reading), reading.title])
      : people
          .filter((person) => group?.memberIds.includes(person.id) ?? true)
          .map((person) => [person.id, person.name]),
  );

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
          value={layerId}
          onChange={(event) => choose({ layer: event.target.value })}
        >
          {layers.map((layer) => (
            <option key={layer.id} value={layer.id}>
              {formatFacts([layer.group?.name, workTitle(layer.work)])}
            </option>
          ))}
        </SelectField>
      )}
      {layer && <Rows layer={layer} byArticle={byArticle} expected={expected} />}
      <p className="muted small">
        {t('These are the notes that are shared with the class. Private notes never show here.')}
      </p>
    </section>
  );
}
