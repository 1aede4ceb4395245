import { NO_SIDECAR, noteKey, originOf } from '@postil/annotations';
import { asKey } from '@postil/server/sync';
import { isUri, type JsonObject, writeW3c } from '@postil/sidecar-files';
import { addressOf, type Note, type NoteAddress } from '../note';

/** `base` is the server's address, with no slash at its end. */
export const containerUrl = (base: string, layerId: string): string =>
  `${base}/api/layers/${layerId}/annotations/`;

/** The protocol allows one segment after the container's address. No sidecar's name has a dot. */
export const urlOf = (base: string, { layerId, sidecar, key }: NoteAddress): string =>
  containerUrl(base, layerId) + encodeURIComponent(`${sidecar}.${key}`);

export function addressIn(layerId: string, segment: string): NoteAddress {
  const [sidecar = '', ...rest] = segment.split('.');
  return { layerId, sidecar, key: rest.join('.') };
}

/** Under any host or prefix, since one server has several. */
export function addressAt(url: string): NoteAddress | undefined {
  const [, layerId, segment] = /^(?!zim:).*\/api\/layers\/([\w-]+)\/annotations\/([^/?#]+)$/i.exec(url) ?? [];
  try {
    return layerId && !segment!.includes('%00')
      ? addressIn(layerId, decodeURIComponent(segment!))
      : undefined;
  } catch {
    return undefined;
  }
}

function parentUrl(base: string, { layer, parent, annotation: { replyTo } }: Note): string | undefined {
  if (!replyTo) return undefined;
  if (parent) return urlOf(base, { layerId: layer.id, ...parent });
  if (replyTo.sidecar === NO_SIDECAR && isUri(replyTo.id)) return replyTo.id;
  return urlOf(base, { layerId: layer.id, sidecar: asKey(replyTo.sidecar), key: noteKey(replyTo.id) });
}

/** As in an export, but under its own address. The id that an export gives it is its `canonical`, unless it has one. */
export function representationOf(base: string, note: Note): JsonObject {
  const { annotation: stored, threadPage, layer, isHidden } = note;
  const annotation = threadPage ? { ...stored, target: threadPage, reattached: undefined } : stored;
  const item = writeW3c(
    { ...note, annotation, layer: { id: layer.id, title: layer.title } },
    { id: urlOf(base, addressOf(note)), parentId: parentUrl(base, note) },
  );
  const origin = originOf(annotation);
  return {
    ...item,
    canonical: item.canonical ?? (isUri(origin) ? origin : undefined),
    postil: { ...(item.postil as JsonObject), origin, hidden: isHidden || undefined },
  };
}
