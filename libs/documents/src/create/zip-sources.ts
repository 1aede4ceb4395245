import { checkSize } from '../content';
import type { DocumentBytes } from '../document';
import { openZip } from '../epub/zip';
import { LIMITS } from '../limits';
import { stemOf } from './file-kinds';
import { listedSources, type SourceFile, type Sources } from './sources';

/** A zip stands for a folder where only files can be handed over, as in a browser. */
export async function zipSources(zip: DocumentBytes, name: string, modifiedMs: number): Promise<Sources> {
  const { files: entries } = await openZip(zip, name);
  checkSize(
    name,
    entries.reduce((sum, { size }) => sum + size, 0),
    LIMITS.unpackedBytes,
  );
  let unpacked: { path: string; bytes: Promise<Uint8Array> } | undefined;
  const files = entries.map(({ name: path, size, read }): SourceFile => ({
    path,
    size,
    modifiedMs,
    async read(offset, length) {
      if (unpacked?.path !== path) unpacked = { path, bytes: read() };
      return (await unpacked.bytes).subarray(offset, offset + length);
    },
  }));
  const sources = listedSources(files);
  // One page, zipped to bring its pictures along, is the same work as that page.
  return sources.documents.length === 1 ? sources : { ...sources, folderName: stemOf(name) };
}
