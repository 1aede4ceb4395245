import { type ApiClient, UnreachableError } from '@postil/sync-client';
import { platform } from '../device/platform';
import type { Transfer } from '../device/records';
import { storeStream } from './store-stream';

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

    await storeStream(runsOf(reader, hangUp), { ...job, storedBytes: stored, totalBytes: file.sizeBytes });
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

/** Never ends by itself: a connection that closes before the last byte is a failure of the network. */
async function* runsOf(
  reader: ReadableStreamDefaultReader<Uint8Array>,
  hangUp: () => void,
): AsyncGenerator<Uint8Array> {
  for (;;) {
    const stall = setTimeout(hangUp, STALL_MS);
    const run = await reader.read().catch(() => undefined);
    clearTimeout(stall);
    if (!run?.value) throw new UnreachableError(new Error('The download was cut off.'));
    yield run.value;
  }
}
