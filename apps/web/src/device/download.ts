import { type ApiClient, UnreachableError } from '@postil/sync-client';
import { PIECE_BYTES } from '../platform/file-store';
import { platform } from '../platform/platform';
import type { Transfer } from './records';

type RemoteFile = NonNullable<Transfer['file']>;

interface Download {
  api: ApiClient;
  route: string;
  key: string;
  /** What the stored bytes are from, if there are any. */
  file?: RemoteFile;
  signal: AbortSignal;
  /** Must have stored the file's identity before any of its bytes are. */
  onFile(file: RemoteFile): Promise<void>;
  onProgress(doneBytes: number, totalBytes: number): void;
}

/** Bad Wi-Fi often goes quiet without failing. */
const STALL_MS = 30_000;

/** Fetches what the stored file still lacks. If the server's file has changed it starts over, and never mixes two. */
export async function download(job: Download): Promise<RemoteFile> {
  const { api, route, key, signal } = job;
  let { file } = job;
  let stored = file ? await platform.files.size(key) : 0;
  if (file && stored === file.sizeBytes) return file;

  const headers: HeadersInit = file && stored > 0 ? { Range: `bytes=${stored}-`, 'If-Range': file.etag } : {};
  // The browser's own cache would keep a second copy.
  const response = await api.fetch(route, { headers, cache: 'no-store' });
  const reader = response.body!.getReader();
  const hangUp = (): void => void reader.cancel().catch(() => undefined);
  signal.addEventListener('abort', hangUp);
  try {
    signal.throwIfAborted();
    const answered = identify(response);
    if (response.status !== 206) {
      stored = 0;
      await platform.files.remove(key);
      await job.onFile((file = answered));
    } else if (
      answered.etag !== file?.etag ||
      !response.headers.get('Content-Range')?.includes(` ${stored}-`)
    ) {
      await platform.files.remove(key);
      throw new UnreachableError(new Error('The server sent another part than was asked for.'));
    }

    const piece = new Uint8Array(PIECE_BYTES);
    let filled = 0;
    while (stored < file.sizeBytes) {
      signal.throwIfAborted();
      job.onProgress(stored + filled, file.sizeBytes);
      let bytes = await nextBytes(reader, hangUp);
      while (bytes.length > 0 && stored < file.sizeBytes) {
        const pieceBytes = Math.min(PIECE_BYTES, file.sizeBytes - stored);
        const taken = bytes.subarray(0, pieceBytes - filled);
        piece.set(taken, filled);
        filled += taken.length;
        bytes = bytes.subarray(taken.length);
        if (filled < pieceBytes) continue;
        await platform.files.append(key, stored, piece.subarray(0, filled));
        stored += filled;
        filled = 0;
      }
    }
    return file;
  } finally {
    signal.removeEventListener('abort', hangUp);
    hangUp();
  }
}

function identify({ headers, status }: Response): RemoteFile {
  const etag = headers.get('ETag');
  const size = status === 206 ? headers.get('Content-Range')?.split('/')[1] : headers.get('Content-Length');
  // A Wi-Fi sign-in page answers every address, and must not replace what is stored.
  if (!etag || !Number(size) || headers.get('Content-Type')?.startsWith('text/')) {
    throw new UnreachableError(new Error('Something else answered for the server.'));
  }
  return { etag, sizeBytes: Number(size) };
}

async function nextBytes(
  reader: ReadableStreamDefaultReader<Uint8Array>,
  hangUp: () => void,
): Promise<Uint8Array> {
  const stall = setTimeout(hangUp, STALL_MS);
  try {
    const { value } = await reader.read();
    if (!value) throw new Error('The download ended early.');
    return value;
  } catch (error) {
    throw new UnreachableError(error);
  } finally {
    clearTimeout(stall);
  }
}
