import { type ByteSource, readChunks } from '../sources/byte-source';

interface Hash {
  update(bytes: Uint8Array): unknown;
  digest(): Uint8Array;
}

async function createMd5(): Promise<Hash> {
  // Node's own is several times as fast, and asking this way keeps it out of a browser bundle.
  const native = globalThis.process?.getBuiltinModule?.('node:crypto');
  return native?.createHash('md5') ?? (await import('@noble/hashes/legacy.js')).md5.create();
}

/** The MD5 of everything before `end`, which is what an archive stores there. */
export async function checksumOf(source: Pick<ByteSource, 'read'>, end: number): Promise<Uint8Array> {
  const hash = await createMd5();
  for await (const chunk of readChunks(source, 0, end)) hash.update(chunk);
  return hash.digest();
}
