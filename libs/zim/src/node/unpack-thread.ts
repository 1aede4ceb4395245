import { readSync } from 'node:fs';
import { parentPort } from 'node:worker_threads';
import { measureFrame, unpackZstd, unpackZstdItem } from '../format/zstd';

// The script of each of `UnpackThreads`. It answers in the order of the requests.

export interface ThreadRequest {
  descriptor: number;
  position: number;
  length: number;
  blob?: number;
}

/** Used again and again, so that a busy thread leaves no garbage. */
let buffer = new Uint8Array();

async function unpack({
  descriptor,
  position,
  length,
  blob,
}: ThreadRequest): Promise<Uint8Array | undefined> {
  if (buffer.length < length) buffer = new Uint8Array(length * 2);
  const packed = buffer.subarray(0, readSync(descriptor, buffer, 0, length, position));
  if (blob !== undefined) return unpackZstdItem(packed, blob);
  const frame = measureFrame(packed);
  return frame && unpackZstd(packed, frame);
}

let last = Promise.resolve();
parentPort!.on('message', (request: ThreadRequest) => {
  last = last.then(async () => {
    // The main thread tries again, and reports what is wrong.
    const bytes = await unpack(request).catch(() => undefined);
    parentPort!.postMessage(bytes, bytes ? [bytes.buffer as ArrayBuffer] : []);
  });
});
