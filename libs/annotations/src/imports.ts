import { pageKey } from '@postil/anchoring';
import { toBase64UrlEncoded } from 'lib0/buffer';
import { digest } from 'lib0/hash/sha256';
import { encodeUtf8 } from 'lib0/string';
import type { Annotation, AnnotationRef, Target } from './annotation';

/** Stands for the sidecar in a reply imported without its parent. The id is then the parent's id in files. */
export const NO_SIDECAR = '';

/** The id that files give an annotation made in Postil. */
export const fileIdOf = (id: string): string => `urn:postil:${encodeURIComponent(wellFormed(id))}`;

/** Replaces halves of surrogate pairs, as storing a string in Yjs does. */
export const wellFormed = (text: string): string => text.replace(/\p{Cs}/gu, '\ufffd');

/** The id under which an annotation was first written to a file. */
export const originOf = ({ id, imported }: Pick<Annotation, 'id' | 'imported'>): string =>
  imported?.id ?? fileIdOf(id);

// A section anchor may have gained its quote on one device and not on another.
const placeKey = ({ path, quote, section }: Target): string[] => [
  pageKey(path),
  ...(section ? [section.id, section.heading, section.text] : [quote?.exact]).map((part) => part ?? ''),
];

/** Equal for all copies of one annotation. The place is part of it because unrelated files reuse ids. */
export const identityOf = (annotation: Pick<Annotation, 'id' | 'imported' | 'target'>): string =>
  wellFormed([originOf(annotation), ...placeKey(annotation.target)].join('\0'));

/** A short digest of all that an author can change. */
export function editableDigest(
  annotation: Pick<Annotation, 'note' | 'tags' | 'color' | 'deleted' | 'reattached'>,
): string {
  const { note, tags, color, deleted, reattached } = annotation;
  const parts = [
    note,
    tags.toSorted().join('\n'),
    color,
    deleted,
    ...(reattached ? placeKey(reattached) : []),
    ...(reattached?.page ? [reattached.page, reattached.area] : []),
  ];
  return toBase64UrlEncoded(digest(encodeUtf8(wellFormed(parts.join('\0')))).subarray(0, 9));
}

interface Held {
  sidecar: string;
  annotation: Annotation;
}

/** `copies` are the ids folded into this one. Purge them with it, or the next one will show. */
export type Folded<Entry> = Entry & { copies?: string[] };

const refKey = ({ sidecar, id }: AnnotationRef): string => `${sidecar}\0${id}`;

/** Maps each spare copy's id to the id that stands for it. A copy that differs by its author's edit is no spare. */
function spareCopies(copies: Annotation[]): Map<string, string> {
  const ordered = copies
    .map((copy) => ({ id: copy.id, now: editableDigest(copy), arrived: copy.imported?.digest }))
    .map((copy) => ({ ...copy, isEdited: copy.now !== copy.arrived }))
    .sort((a, b) => Number(b.isEdited) - Number(a.isEdited) || (a.id < b.id ? -1 : 1));
  // The places in `ordered` of the first that are shown with each content, and that arrived with each.
  const [shownAs, arrivedAs] = [new Map<string, number>(), new Map<string | undefined, number>()];
  const spares = new Map<string, string>();
  ordered.forEach(({ id, now, arrived, isEdited }, at) => {
    const keeper = Math.min(shownAs.get(now) ?? at, isEdited ? at : (arrivedAs.get(arrived) ?? at));
    if (keeper < at) return void spares.set(id, ordered[keeper]!.id);
    shownAs.set(now, at);
    if (!arrivedAs.has(arrived)) arrivedAs.set(arrived, at);
  });
  return spares;
}

/**
 * A layer's annotations as they should be shown; pass those in the bin too. Two offline devices that
 * import one file each add a copy, under keys of their own: this leaves one and points replies at it.
 * A reply whose parent was never imported shows as a page note.
 */
export function foldImports<Entry extends Held>(entries: Entry[]): Folded<Entry>[] {
  const groups = new Map<string, Entry[]>();
  for (const entry of entries) {
    if (!entry.annotation.imported) continue;
    const key = `${entry.sidecar}\0${identityOf(entry.annotation)}`;
    if (!groups.get(key)?.push(entry)) groups.set(key, [entry]);
  }
  if (groups.size === 0) return entries;

  const keeperOf = new Map<string, AnnotationRef>();
  const copiesOf = new Map<string, string[]>();
  for (const group of groups.values()) {
    if (group.length === 1) continue;
    const { sidecar } = group[0]!;
    for (const [spare, id] of spareCopies(group.map((entry) => entry.annotation))) {
      keeperOf.set(refKey({ sidecar, id: spare }), { sidecar, id });
      const key = refKey({ sidecar, id });
      if (!copiesOf.get(key)?.push(spare)) copiesOf.set(key, [spare]);
    }
  }

  const kept = entries.filter(({ sidecar, annotation: { id } }) => !keeperOf.has(refKey({ sidecar, id })));
  if (kept.some(({ annotation }) => annotation.replyTo?.sidecar === NO_SIDECAR))
    for (const { sidecar, annotation } of kept)
      keeperOf.set(refKey({ sidecar: NO_SIDECAR, id: originOf(annotation) }), { sidecar, id: annotation.id });

  return kept.map((entry) => {
    let { annotation } = entry;
    const replyTo = annotation.replyTo && keeperOf.get(refKey(annotation.replyTo));
    if (replyTo) annotation = { ...annotation, replyTo };
    else if (annotation.replyTo?.sidecar === NO_SIDECAR)
      annotation = { ...annotation, kind: 'page-note', replyTo: undefined };
    const copies = copiesOf.get(refKey({ sidecar: entry.sidecar, id: annotation.id }));
    return copies || annotation !== entry.annotation ? { ...entry, annotation, copies } : entry;
  });
}
