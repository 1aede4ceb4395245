import { type Annotation, placeOf } from '@postil/annotations';
import type { Entry } from '@postil/sync-client';
import { foldText } from '@postil/zim/text';
import { peopleOf } from '../../data/notes/group-authors';

/** As they stand in the notebook's URL. An empty one lets everything through. */
export type Filters = Record<'q' | 'work' | 'layer' | 'author' | 'tag' | 'kind', string>;

export const PRIVATE = 'private';

export function readFilters(params: URLSearchParams): Filters {
  const value = (name: string): string => params.get(name) ?? '';
  return {
    q: value('q'),
    work: value('work'),
    layer: value('layer'),
    author: value('author'),
    tag: value('tag'),
    kind: value('kind'),
  };
}

const searchTexts = new WeakMap<Annotation, string>();

function searchText(annotation: Annotation): string {
  let text = searchTexts.get(annotation);
  if (text === undefined) {
    const { note, tags, linkTo, imported } = annotation;
    const { quote, section, title, path } = placeOf(annotation);
    const parts = [
      note,
      ...tags.map((tag) => `#${tag}`),
      quote?.exact,
      section?.heading,
      section?.text,
      title ?? path,
      linkTo?.quote?.exact,
      linkTo?.title,
      imported?.creator,
    ];
    searchTexts.set(annotation, (text = foldText(parts.join('\n'))));
  }
  return text;
}

export function applyFilters<T extends Entry>(
  entries: T[],
  { q, work, layer, author, tag, kind }: Filters,
): T[] {
  const words = foldText(q).split(/\s+/).filter(Boolean);
  return entries.filter(
    (entry) =>
      (!work || entry.layer.record.work === work) &&
      (!layer || layer === (entry.layer.isPrivate ? PRIVATE : entry.layer.key)) &&
      (!author || entry.sidecar === author || peopleOf(entry).includes(author)) &&
      (!kind || entry.annotation.kind === kind) &&
      (!tag || entry.annotation.tags.includes(tag)) &&
      words.every((word) => searchText(entry.annotation).includes(word)),
  );
}

const compare = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

/** By archive, page and place on the page. No clock has a say. */
export function inReadingOrder(a: Entry, b: Entry): number {
  const [first, second] = [placeInList(a), placeInList(b)];
  return (
    compare(first.work, second.work) ||
    compare(first.title ?? first.path, second.title ?? second.path) ||
    (first.page ?? 0) - (second.page ?? 0) ||
    (first.position ?? -1) - (second.position ?? -1) ||
    compare(threadRoot(a).key, threadRoot(b).key) ||
    (a.annotation.turn ?? -1) - (b.annotation.turn ?? -1) ||
    compare(a.key, b.key)
  );
}

function threadRoot(entry: Entry): Entry {
  const { replyTo } = entry.annotation;
  return (replyTo && entry.layer.entry(replyTo.sidecar, replyTo.id)) ?? entry;
}

/** A reply is listed where its thread is. */
export const placeInList = (entry: Entry): ReturnType<typeof placeOf> =>
  placeOf(threadRoot(entry).annotation);
