import type { OpenArchive } from '../../../data/archives/open-archive';
import type { MediaFile } from './video-page';

/** The browser cannot play the file, however it is handed over. */
export class UnplayableError extends Error {}

/**
 * How each kind of file begins. No other is played: a playlist of the streaming kind would have the browser fetch the
 * addresses in it. Nor is the archive's own word for the type trusted, as a blob has the app's origin.
 */
const SIGNATURES: [type: string, start: RegExp][] = [
  // eslint-disable-next-line no-control-regex -- these are bytes
  ['video/webm', /^\x1aE\xdf\xa3/],
  ['video/mp4', /^[^#\xef].{3}(ftyp|moov|mdat|wide|free)/s],
  ['video/ogg', /^OggS/],
  ['audio/mpeg', /^(ID3|\xff[\xe0-\xfd])/],
  ['audio/wav', /^RIFF/],
  ['audio/flac', /^fLaC/],
];
const PIECE_BYTES = 2 << 20;
const LARGEST_WHOLE_BYTES = 300e6;

/** Resolves once the element has failed, or is no longer wanted. */
const failure = (media: HTMLMediaElement, signal: AbortSignal): Promise<void> =>
  new Promise((resolve) => {
    media.addEventListener('error', () => resolve(), { once: true, signal });
    signal.addEventListener('abort', () => resolve());
  });

/** For Ogg, and for a browser with no Media Source. A browser moves blobs to the disk when memory is short. */
async function wholeFile(
  archive: OpenArchive,
  { path, size }: MediaFile,
  signal: AbortSignal,
): Promise<Blob[]> {
  const pieces: Blob[] = [];
  for (let start = 0; start < size; start += PIECE_BYTES) {
    signal.throwIfAborted();
    const bytes = await archive.readRange(path, start, Math.min(size, start + PIECE_BYTES));
    pieces.push(new Blob([bytes as Uint8Array<ArrayBuffer>]));
  }
  return pieces;
}

/** Gives `media` its file for as long as `signal` lasts, by the cheapest way that works. Rejects when none does. */
export async function attachMedia(
  media: HTMLMediaElement,
  archive: OpenArchive,
  file: MediaFile,
  signal: AbortSignal,
): Promise<void> {
  const { path, size } = file;
  const read = (start: number, end: number): Promise<Uint8Array> => archive.readRange(path, start, end);
  const head = size > 8 ? String.fromCharCode(...(await read(0, 8))) : '';
  const [type] = SIGNATURES.find(([, start]) => start.test(head)) ?? [];
  if (!type) throw new UnplayableError();
  signal.throwIfAborted();

  const url = archive.entryUrl?.(path);
  if (url) {
    media.src = url;
    await failure(media, signal);
    // Otherwise the line has dropped, or the server wants the mobile app's token, which only `readRange` sends.
    if (media.error?.code === MediaError.MEDIA_ERR_DECODE) throw new UnplayableError();
    signal.throwIfAborted();
  }

  if ('MediaSource' in window) {
    const { feedByRanges } = await import('./feed-by-ranges');
    signal.throwIfAborted();
    const isFailed = await Promise.race([
      feedByRanges(media, { size, read }, signal).then(() => false),
      failure(media, signal).then(() => true),
    ]);
    if (isFailed) throw new UnplayableError();
    signal.throwIfAborted();
  }

  if (size > LARGEST_WHOLE_BYTES || !media.canPlayType(type)) throw new UnplayableError();
  const blob = new Blob(await wholeFile(archive, file, signal), { type });
  signal.throwIfAborted();
  const blobUrl = (media.src = URL.createObjectURL(blob));
  await failure(media, signal);
  URL.revokeObjectURL(blobUrl);
  throw new UnplayableError();
}
