import { pageKey } from '@postil/anchoring';
import { toBase64UrlEncoded } from 'lib0/buffer';
import { digest } from 'lib0/hash/sha256';
import { encodeUtf8 } from 'lib0/string';
import { type Annotation, COLORS, type Target } from './annotation';

/** Stands for the sidecar in a reply imported without its parent. The id is then the parent's id in files. */
export const NO_SIDECAR = '';

/** The id that files give an annotation made in Postil. */
export const fileIdOf = (id: string): string => `urn:postil:${encodeURIComponent(wellFormed(id))}`;

/** Such an id is random, or a digest, so unrelated notes never share it. */
export const isPostilId = (fileId: string): boolean => fileId.startsWith('urn:postil:');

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
  annotation: Pick<Annotation, 'note' | 'tags' | 'color' | 'deleted' | 'reattached' | 'question' | 'strokes'>,
): string {
  const { note, tags, color, deleted, reattached, question, strokes = [] } = annotation;
  const parts = [
    note,
    [...tags].sort().join('\n'),
    color,
    deleted,
    ...(reattached ? placeKey(reattached) : []),
    ...(reattached?.page ? [reattached.page, reattached.area] : []),
    ...(reattached?.time && !reattached.quote ? [reattached.time.start, reattached.time.end] : []),
    ...(question ? ['question'] : []),
    // Version 0.1.0 left strokes out, and made only drawings of one.
    ...(strokes.length > 1 ? strokes.map(({ points }) => points.slice(0, 2)) : []),
  ];
  return toBase64UrlEncoded(digest(encodeUtf8(wellFormed(parts.join('\0')))).subarray(0, 9));
}

/** Whether the owner of its sidecar, who has this username, wrote it. It may still have come through a file. */
export const isOwnNote = ({ imported }: Pick<Annotation, 'imported'>, owner: string | undefined): boolean =>
  !imported ||
  imported.own === true ||
  (owner !== undefined && imported.creator === owner && !imported.edited);

/** Whether an importer changed a copy by more than its colour, or a trip to the bin. */
export function isRewritten(annotation: Annotation): boolean {
  const { imported } = annotation;
  if (!imported || imported.edited) return Boolean(imported);
  const arrivedAs = (change: Partial<Annotation>): boolean =>
    editableDigest({ ...annotation, ...change }) === imported.digest;
  return (
    !arrivedAs({}) &&
    !COLORS.some((color) => arrivedAs({ color, deleted: false }) || arrivedAs({ color, deleted: true }))
  );
}

/** A date is newer than none. */
export const isNewer = (date: string, than: string): boolean =>
  Date.parse(date) > (Date.parse(than) || -Infinity);
