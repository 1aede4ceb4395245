import { type Reply, request, RequestError } from '@postil/network';
import { type ApiClient, ApiError, UnreachableError } from '@postil/sync-client';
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

/** Fetches what the stored file still lacks. If the server's file has changed it starts over, and never mixes two. */
export async function download(job: Download): Promise<RemoteFile> {
  const { api, route, key, file, signal } = job;
  const stored = file ? await platform.files.size(key) : 0;
  if (file && stored === file.sizeBytes) return file;

  const rest = file && stored > 0 && { range: { start: stored }, headers: { 'If-Range': file.etag } };
  const options = { signal, fetch: api.fetch.bind(api) };
  try {
    // The browser's own cache would keep a second copy.
    return await request(route, { ...rest, cache: 'no-store' }, options, (reply) =>
      store(job, reply, stored),
    );
  } catch (error) {
    if (!(error instanceof RequestError)) throw error;
    throw error.cause instanceof ApiError ? error.cause : new UnreachableError(error);
  }
}

async function store(job: Download, reply: Reply, stored: number): Promise<RemoteFile> {
  const file = identify(reply);
  if (!reply.isPart) {
    await platform.files.remove(job.key);
    await job.onFile(file);
  } else if (file.etag !== job.file?.etag || reply.start !== stored) {
    await platform.files.remove(job.key);
    throw new UnreachableError(new Error('The server sent another part than was asked for.'));
  }
  const storedBytes = reply.isPart ? stored : 0;
  await storeStream(untilCutOff(reply.body), { ...job, storedBytes, totalBytes: file.sizeBytes });
  return file;
}

function identify({ headers, size }: Reply): RemoteFile {
  const etag = headers.get('ETag');
  // A Wi-Fi sign-in page answers every address, and must not replace what is stored.
  if (!etag || !size || headers.get('Content-Type')?.startsWith('text/'))
    throw new UnreachableError(new Error('The reply did not come from the Postil server.'));
  return { etag, sizeBytes: size };
}

/** A connection that closes before the last byte is a failure of the network, which will pass. */
async function* untilCutOff(body: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  yield* body;
  throw new UnreachableError(new Error('The download was cut off.'));
}
