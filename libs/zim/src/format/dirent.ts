import { decodeText, encodeText, viewOf } from '../bytes';

export const REDIRECT = 0xffff;

/** A directory entry as it is stored. */
export interface Dirent {
  /** The namespace's letter, then the path within it. The directory is sorted by this. */
  key: string;
  /** Empty when it equals the path. */
  title: string;
  /** A place in the list of MIME types, or `REDIRECT`. */
  mimeIndex: number;
  /** The cluster's number, or the index of the entry that a redirect leads to. */
  target: number;
  blob: number;
}

const fixedBytes = (mimeIndex: number): number => (mimeIndex === REDIRECT ? 12 : 16);

/** Undefined if `bytes` ends before the entry does. */
export function parseDirent(bytes: Uint8Array): Dirent | undefined {
  if (bytes.length < 14) return undefined;
  const view = viewOf(bytes);
  const mimeIndex = view.getUint16(0, true);
  const pathStart = fixedBytes(mimeIndex);
  const pathEnd = bytes.indexOf(0, pathStart);
  const titleEnd = pathEnd < 0 ? -1 : bytes.indexOf(0, pathEnd + 1);
  if (titleEnd < 0) return undefined;
  return {
    key: String.fromCharCode(bytes[3]!) + decodeText(bytes.subarray(pathStart, pathEnd)),
    title: decodeText(bytes.subarray(pathEnd + 1, titleEnd)),
    mimeIndex,
    target: view.getUint32(8, true),
    blob: mimeIndex === REDIRECT ? 0 : view.getUint32(12, true),
  };
}

export function encodeDirent({ key, title, mimeIndex, target, blob }: Dirent): Uint8Array {
  const names = encodeText(`${key.slice(1)}\0${title}\0`);
  const bytes = new Uint8Array(fixedBytes(mimeIndex) + names.length);
  const view = viewOf(bytes);
  view.setUint16(0, mimeIndex, true);
  bytes[3] = key.charCodeAt(0);
  view.setUint32(8, target, true);
  if (mimeIndex !== REDIRECT) view.setUint32(12, blob, true);
  bytes.set(names, fixedBytes(mimeIndex));
  return bytes;
}
