import { type AnnotationRef, fileIdOf, NO_SIDECAR, originOf, randomId } from '@postil/annotations';
import { toBase64 } from 'lib0/buffer';
import { CONTEXT, isUri } from '../conformance';
import type { Entry } from '../entry';
import { CLIP_URN } from '../read/read-bodies';
import { FORMAT_VERSION } from './w3c-parts';
import { soundFormat, writeW3c } from './write-w3c';

export interface ExportOptions {
  label?: string;
  /** More for the collection's `postil` field. */
  about?: Record<string, unknown>;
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

/** An imported annotation keeps its first id, unless another has it already. */
function assignIds(entries: Entry[]): Map<string, string> {
  const ids = new Map<string, string>();
  const taken = new Set<string>();
  const byPrecedence = entries.toSorted(
    (a, b) => Number(!!a.annotation.imported) - Number(!!b.annotation.imported),
  );
  for (const entry of byPrecedence) {
    const { annotation } = entry;
    const wanted = [originOf(annotation), fileIdOf(annotation.id), fileIdOf(ownKey(entry))];
    const id = wanted.find((one) => isUri(one) && !taken.has(one)) ?? fileIdOf(randomId());
    taken.add(id);
    ids.set(ownKey(entry), id);
  }
  return ids;
}

function parentIdOf(entry: Entry, ids: Map<string, string>): string | undefined {
  const { replyTo } = entry.annotation;
  if (!replyTo) return undefined;
  const isFileId = replyTo.sidecar === NO_SIDECAR && isUri(replyTo.id);
  return ids.get(keyOf(replyTo, entry)) ?? (isFileId ? replyTo.id : fileIdOf(replyTo.id));
}

/** A W3C AnnotationCollection, a line for each annotation. */
export function* w3cPieces(entries: Entry[], options: ExportOptions): Generator<string | ClipSlot> {
  const ids = assignIds(entries);
  const id = `urn:postil:export:${randomId()}`;
  const empty = JSON.stringify({
    '@context': CONTEXT,
    id,
    type: 'AnnotationCollection',
    label: options.label,
    postil: { version: FORMAT_VERSION, ...options.about },
    total: entries.length,
    first: {
      '@context': CONTEXT,
      id: `${id}:1`,
      type: 'AnnotationPage',
      partOf: { id },
      startIndex: 0,
      items: [],
    },
  });
  const ending = ']}}';
  yield empty.slice(0, -ending.length);
  for (const [index, entry] of entries.entries()) {
    const item = writeW3c(entry, { id: ids.get(ownKey(entry))!, parentId: parentIdOf(entry, ids) });
    const line = `${index === 0 ? '' : ','}\n${JSON.stringify(item)}`;
    const { audio } = entry.annotation;
    if (!audio) {
      yield line;
      continue;
    }
    // Inside a string the quotation marks would be escaped, so no note can pass for the sound's id.
    const urn = CLIP_URN + audio.hash;
    const at = line.indexOf(`"id":"${urn}"}`) + '"id":"'.length;
    yield line.slice(0, at);
    yield { hash: audio.hash, format: soundFormat(audio), layerId: entry.layer?.id };
    yield line.slice(at + urn.length);
  }
  yield `\n${ending}\n`;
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
