import {
  type AnnotationRef,
  fileIdOf,
  isPostilId,
  NO_SIDECAR,
  originOf,
  randomId,
} from '@postil/annotations';
import { toBase64 } from 'lib0/buffer';
import { CONTEXT, isUri } from '../conformance';
import { type Entry, isCopy } from '../entry';
import { CLIP_URN } from '../read/read-bodies';
import type { BinnedItem } from '../read/file-item';
import { FORMAT_VERSION } from './w3c-parts';
import { type ItemContext, soundFormat, writeW3c } from './write-w3c';

export interface ExportOptions {
  label?: string;
  /** More for the collection's `postil` field. */
  about?: Record<string, unknown>;
  /** Left out of the file. Importing it puts untouched copies of these in the bin too. */
  binned?: BinnedItem[];
}

/** The place in a file's text where a clip goes. */
export interface ClipSlot {
  hash: string;
  format: string;
  layerId?: string;
}

export type ClipGetter = (hash: string, layerId?: string) => Promise<Uint8Array | undefined>;

const keyOf = ({ sidecar, id }: AnnotationRef, { layer }: Entry): string => `${layer?.id}\0${sidecar}\0${id}`;
const ownKey = (entry: Entry): string => keyOf({ sidecar: entry.sidecar, id: entry.annotation.id }, entry);

/** A note before its copies, and a copy that became its importer's last. */
const precedenceOf = ({ annotation: { imported }, author }: Entry): number =>
  !imported ? 0 : imported.own && imported.creator && imported.creator !== author ? 2 : 1;

/** An imported annotation keeps its first id, unless another has it already. */
function assignIds(entries: Entry[]): Map<string, string> {
  const ids = new Map<string, string>();
  const taken = new Set<string>();
  const byPrecedence = [...entries].sort((a, b) => precedenceOf(a) - precedenceOf(b));
  for (const entry of byPrecedence) {
    const { annotation } = entry;
    const wanted = [originOf(annotation), fileIdOf(annotation.id), fileIdOf(ownKey(entry))];
    const id = wanted.find((one) => isUri(one) && !taken.has(one)) ?? fileIdOf(randomId());
    taken.add(id);
    ids.set(ownKey(entry), id);
  }
  return ids;
}

/** The id of a reply's parent that is not in the file. */
export const absentParentId = ({ sidecar, id }: AnnotationRef): string =>
  sidecar === NO_SIDECAR && isUri(id) ? id : fileIdOf(id);

/** Only its author can delete a note: someone who bins a copy has not. */
export function binnedItemOf(entry: Entry): BinnedItem | undefined {
  const [id, { modified }] = [originOf(entry.annotation), entry.annotation];
  return isPostilId(id) && !isCopy(entry) ? { id, modified } : undefined;
}

const ENDING = ']}}';
export const W3C_TAIL = `\n${ENDING}\n`;

/** A W3C AnnotationCollection up to its first item. */
export function w3cHead(total: number, { label, about, binned }: ExportOptions): string {
  const id = `urn:postil:export:${randomId()}`;
  const empty = JSON.stringify({
    '@context': CONTEXT,
    id,
    type: 'AnnotationCollection',
    label,
    postil: { version: FORMAT_VERSION, ...about, binned: binned?.length ? binned : undefined },
    total,
    first: {
      '@context': CONTEXT,
      id: `${id}:1`,
      type: 'AnnotationPage',
      partOf: { id },
      startIndex: 0,
      items: [],
    },
  });
  return empty.slice(0, -ENDING.length);
}

/** An item on a line of its own. */
export function w3cLine(entry: Entry, context: ItemContext, isFirst: boolean): (string | ClipSlot)[] {
  const line = `${isFirst ? '' : ','}\n${JSON.stringify(writeW3c(entry, context))}`;
  const { audio } = entry.annotation;
  if (!audio) return [line];
  // Inside a string the quotation marks would be escaped, so no note can pass for the sound's id.
  const urn = CLIP_URN + audio.hash;
  const at = line.indexOf(`"id":"${urn}"}`) + '"id":"'.length;
  const slot = { hash: audio.hash, format: soundFormat(audio), layerId: entry.layer?.id };
  return [line.slice(0, at), slot, line.slice(at + urn.length)];
}

export function* w3cPieces(entries: Entry[], options: ExportOptions): Generator<string | ClipSlot> {
  const ids = assignIds(entries);
  yield w3cHead(entries.length, options);
  for (const [index, entry] of entries.entries()) {
    const { replyTo } = entry.annotation;
    const parentId = replyTo && (ids.get(keyOf(replyTo, entry)) ?? absentParentId(replyTo));
    yield* w3cLine(entry, { id: ids.get(ownKey(entry))!, parentId }, index === 0);
  }
  yield W3C_TAIL;
}

/** Fills each slot in turn, so that only one clip is in memory. A clip that cannot be had is named instead. */
export async function* embedClips(
  pieces: Iterable<string | ClipSlot>,
  getClip: ClipGetter,
): AsyncGenerator<string> {
  for (const piece of pieces) {
    if (typeof piece === 'string') {
      yield piece;
      continue;
    }
    const bytes = await getClip(piece.hash, piece.layerId);
    yield bytes ? `data:${piece.format};base64,${toBase64(bytes)}` : CLIP_URN + piece.hash;
  }
}

/** The file's text in parts, and the hashes of clips that could not be had. Their notes are still in it. */
export async function exportW3c(
  entries: Entry[],
  options: ExportOptions & { getClip: ClipGetter },
): Promise<{ parts: string[]; missingClips: string[] }> {
  const missing = new Set<string>();
  const getClip: ClipGetter = async (hash) => {
    const bytes = await options.getClip(hash);
    if (!bytes) missing.add(hash);
    return bytes;
  };
  const parts: string[] = [];
  for await (const part of embedClips(w3cPieces(entries, options), getClip)) parts.push(part);
  return { parts, missingClips: [...missing] };
}
