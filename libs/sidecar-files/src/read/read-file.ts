import { utcDate } from '../dates';
import { asList, asObject, firstText, hasType, isObject, type JsonObject, nestsDeeperThan } from '../json';
import { MAX_FILE_ANNOTATIONS, MAX_NESTING } from '../limits';
import { reasonOf, SidecarFileError, tooManyAnnotations } from '../sidecar-file-error';
import type { BinnedItem, FileItem, SkippedItem } from './file-item';
import { asW3c, workFor } from './other-formats';
import { parseFile } from './parse-file';
import { flattenThreads } from './flatten-threads';
import type { NamesOf } from './read-source';
import { readW3c } from './read-w3c';
import { relationAsLink } from './relations';
import { LONGEST_THREAD_ID, splitThread } from './split-thread';

export type { BinnedItem, FileItem, SkippedItem };

export interface FileContents {
  items: FileItem[];
  skipped: SkippedItem[];
  binned?: BinnedItem[];
}

const LISTS = ['first', 'items', 'annotations', 'rows', 'replies', '@graph', 'contains'];
const SIGNS_OF_AN_ITEM = ['target', 'uri', 'anchor', 'article', 'articlePath', 'articleUrl', 'articleId'];

const isItem = (value: JsonObject): boolean =>
  hasType(value, 'Annotation') || SIGNS_OF_AN_ITEM.some((key) => key in value);

const isContainer = (value: unknown): value is JsonObject =>
  isObject(value) &&
  !hasType(value, 'Annotation') &&
  (hasType(value, 'AnnotationCollection') || (!('target' in value) && LISTS.some((key) => key in value)));

/** Everything that stands where an annotation should, in a collection, a page, a list or an API reply. */
function itemsIn(root: unknown): unknown[] {
  const items: unknown[] = [];
  // Lists are walked in place, so that one of many millions is refused without being copied.
  const open: Iterator<unknown>[] = [[root].values()];
  while (open.length > 0) {
    const { done, value } = open.at(-1)!.next();
    if (done) open.pop();
    else if (Array.isArray(value)) open.push(value.values());
    else if (isContainer(value)) open.push([...LISTS, 'next'].map((key) => asList(value[key])).values());
    else if (items.push(value) > MAX_FILE_ANNOTATIONS) throw tooManyAnnotations();
  }
  return items;
}

function binnedIn(root: unknown): BinnedItem[] {
  const listed = asList(asObject(asObject(root).postil).binned);
  if (listed.length > MAX_FILE_ANNOTATIONS) throw tooManyAnnotations();
  return listed.flatMap((value) => {
    const [id, modified] = [firstText(asObject(value).id), utcDate(asObject(value).modified)];
    return id && modified ? { id, modified } : [];
  });
}

/**
 * Reads Postil's and other tools' W3C annotations, Hypothesis's JSON, Kiwix's bookmarks and old section anchors.
 * An annotation that names no work is given `work`; or else the one of `works` that its web address leads to, or an empty one.
 */
export function readFile(
  bytes: Uint8Array,
  work?: string,
  works: string[] = [],
  namesOf: NamesOf = () => [],
): FileContents {
  const root = parseFile(bytes);
  if (
    !Array.isArray(root) &&
    !isContainer(root) &&
    !(isObject(root) && (isItem(root) || nestsDeeperThan(root, MAX_NESTING) || asW3c(root, work).target))
  )
    throw new SidecarFileError('The file is JSON, but holds no W3C, Hypothesis or section annotations.');

  const skipped: SkippedItem[] = [];
  const skip = (id: string, reason: string): [] => (skipped.push({ id, reason }), []);
  let count = 0;
  const found = itemsIn(root).flatMap((value, index) => {
    const own = isObject(value) ? (value.id ?? value['@id']) : value;
    const id = typeof own === 'number' && isObject(value) ? String(own) : firstText(own);
    const label = id ?? `item ${index + 1}`;
    if (typeof value === 'string')
      return skip(label, 'The file gives only its address, which is not fetched.');
    if (!isObject(value)) return skip(label, 'It is not an annotation.');
    if (nestsDeeperThan(value, MAX_NESTING))
      return skip(label, `It nests deeper than ${MAX_NESTING} levels.`);
    try {
      const itsWork = work ?? workFor(value, works, namesOf);
      return splitThread(asW3c(value, itsWork, namesOf(itsWork ?? ''))).map((item, turn) => {
        if (++count > MAX_FILE_ANNOTATIONS) throw tooManyAnnotations();
        return {
          label: turn === 0 ? label : `${label.slice(0, LONGEST_THREAD_ID)}, reply ${turn}`,
          item,
          work: itsWork,
        };
      });
    } catch (error) {
      if (error instanceof SidecarFileError) throw error;
      return skip(label, reasonOf(error));
    }
  });

  const byId = new Map(found.map(({ item }) => [item.id, item]));
  const labels = new Map<FileItem, string>();
  const items = found.flatMap(({ label, item, work }) => {
    try {
      const link = relationAsLink(item, byId, (end) => work ?? workFor(end, works, namesOf), namesOf);
      const itsWork = link?.work ?? work;
      const read = readW3c(link?.item ?? item, itsWork, (iri) => byId.has(iri), namesOf(itsWork ?? ''));
      labels.set(read, label);
      return [read];
    } catch (error) {
      return skip(label, reasonOf(error));
    }
  });
  flattenThreads(items);
  return {
    items: items.map((item) => ({ ...item, id: labels.get(item)! })),
    skipped,
    binned: binnedIn(root),
  };
}
