import { type AnnotationRef, fileIdOf, NO_SIDECAR, originOf, randomId } from '@postil/annotations';
import { CONTEXT, isUri } from '../conformance';
import type { Entry } from '../entry';
import { FORMAT_VERSION } from './w3c-parts';
import { writeW3c } from './write-w3c';

export interface W3cOptions {
  label?: string;
  getClip(hash: string, entry: Entry): Promise<Uint8Array | undefined>;
  /** More for the collection's `postil` field. */
  about?: Record<string, unknown>;
}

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

/** A W3C AnnotationCollection, a line for each annotation. Only one clip is in memory at a time. */
export async function* streamW3c(entries: Entry[], options: W3cOptions): AsyncGenerator<string> {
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
    const { audio } = entry.annotation;
    const clip = audio && (await options.getClip(audio.hash, entry));
    const item = writeW3c(entry, { id: ids.get(ownKey(entry))!, parentId: parentIdOf(entry, ids), clip });
    yield `${index === 0 ? '' : ','}\n${JSON.stringify(item)}`;
  }
  yield `\n${ending}\n`;
}

/** The file's text in parts, and the hashes of clips that could not be had. Their notes are still in it. */
export async function exportW3c(
  entries: Entry[],
  options: W3cOptions,
): Promise<{ parts: string[]; missingClips: string[] }> {
  const missing = new Set<string>();
  const getClip: W3cOptions['getClip'] = async (hash, entry) => {
    const bytes = await options.getClip(hash, entry);
    if (!bytes) missing.add(hash);
    return bytes;
  };
  const parts: string[] = [];
  for await (const part of streamW3c(entries, { ...options, getClip })) parts.push(part);
  return { parts, missingClips: [...missing] };
}
