import { concatBytes } from '../bytes';
import { MAX_UNPACKED_BYTES } from './cluster';

/** Undefined if the stream is damaged or unpacks to more than the limit. An error from `chunks` passes through. */
export async function unpackXz(chunks: AsyncIterator<Uint8Array>): Promise<Uint8Array | undefined> {
  // Node sees only the default export of this CommonJS bundle.
  const codec = await import('xz-decompress');
  const { XzReadableStream } = codec.default ?? codec;

  // The decoder serves one stream at a time, so it should not sit waiting for the network.
  let first: IteratorResult<Uint8Array> | undefined = await chunks.next();
  let readFailure: unknown;
  const packed = new ReadableStream<Uint8Array>(
    {
      async pull(controller) {
        try {
          const next = first ?? (await chunks.next());
          first = undefined;
          if (next.done) controller.close();
          else controller.enqueue(next.value);
        } catch (error) {
          readFailure = error;
          controller.error(error);
        }
      },
    },
    { highWaterMark: 0 },
  );

  const reader = new XzReadableStream(packed).getReader();
  const parts: Uint8Array[] = [];
  let total = 0;
  try {
    for (let part = await reader.read(); !part.done; part = await reader.read()) {
      parts.push(part.value);
      total += part.value.length;
      if (total > MAX_UNPACKED_BYTES) {
        await reader.cancel();
        return undefined;
      }
    }
  } catch {
    if (readFailure) throw readFailure;
    return undefined;
  }
  return concatBytes(parts);
}
