import { type Annotation, searchedText } from '@postil/annotations';
import { foldText } from '@postil/zim/text';
import { sameWork } from '../../data/archives/work-names';
import { peopleOf } from '../../data/notes/group-authors';
import type { NoteTest } from '../../data/notes/note-query';

/** As they stand in the notebook's URL. An empty one lets everything through. */
export type Filters = Record<'q' | 'work' | 'layer' | 'author' | 'tag' | 'kind' | 'color', string>;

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
    color: value('color'),
  };
}

const searchTexts = new WeakMap<Annotation, string>();

function searchText(annotation: Annotation): string {
  let text = searchTexts.get(annotation);
  if (text === undefined) searchTexts.set(annotation, (text = foldText(searchedText(annotation))));
  return text;
}

export function testFor({ q, work, layer, author, tag, kind, color }: Filters): NoteTest {
  const words = foldText(q).split(/\s+/).filter(Boolean);
  return (entry, { place, root = entry }) =>
    (!work || sameWork(place.work, work)) &&
    // A reply has no colour of its own.
    (!color || (root.annotation.kind !== 'reply' && root.annotation.color === color)) &&
    (!layer || layer === (entry.layer.isPrivate ? PRIVATE : entry.layer.key)) &&
    (!author || entry.sidecar === author || peopleOf(entry).includes(author)) &&
    (!kind || entry.annotation.kind === kind) &&
    (!tag || entry.annotation.tags.includes(tag)) &&
    words.every((word) => searchText(entry.annotation).includes(word));
}
