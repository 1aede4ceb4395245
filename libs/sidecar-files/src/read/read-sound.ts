import { type AudioClip, readStored } from '@postil/annotations';
import { fromBase64 } from 'lib0/buffer';
import { audioType, type Clip, clipHash } from '../clips';
import { firstText, type JsonObject } from '../json';
import { MAX_CLIP_BYTES } from '../limits';
import { ItemError } from '../sidecar-file-error';
import { iriOf } from './read-target';

const DAMAGED = 'Its audio is damaged.';

function decodeDataUrl(url: string): Clip {
  const [header, type = ''] = /^data:([^,]*);base64,/i.exec(url) ?? [];
  if (!header) throw new ItemError(DAMAGED);
  const mimeType = audioType(type);
  if (!mimeType) throw new ItemError('Its clip is not audio.');
  if ((url.length - header.length) * 0.75 > MAX_CLIP_BYTES + 2)
    throw new ItemError(`Its audio is larger than the limit of ${MAX_CLIP_BYTES / 1e6} MB.`);
  const base64 = url.slice(header.length);
  // Node would skip a stray character where a browser refuses it.
  if (base64 === '' || /[^A-Za-z0-9+/=\s]|=[^=\s]/.test(base64)) throw new ItemError(DAMAGED);
  try {
    const bytes = fromBase64(base64);
    return { hash: clipHash(bytes), mimeType, bytes };
  } catch {
    throw new ItemError(DAMAGED);
  }
}

/** `stated` is what Postil wrote about the clip. There is no clip when the exporter did not have it. */
export function readSound(body: JsonObject | undefined, stated: unknown): { audio?: AudioClip; clip?: Clip } {
  const audio = readStored.audio(stated);
  const url = iriOf(body);
  if (!url || !/^data:/i.test(url)) return { audio };
  const clip = decodeDataUrl(url);
  if (audio && audio.hash !== clip.hash) throw new ItemError(DAMAGED);
  const mimeType = firstText(body?.format) ?? clip.mimeType;
  return { clip, audio: audio ?? { hash: clip.hash, mimeType, seconds: 0, peaks: [] } };
}
