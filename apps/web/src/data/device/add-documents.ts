import { randomId } from '@postil/annotations';
import { listedSources, type SourceFile, type Sources, wrap, zipSources } from '@postil/documents/create';
import { originalName, stemOf } from '@postil/documents/file-kinds';
import { Archive, BlobSource } from '@postil/zim';
import { t } from '../../i18n';
import { messageOf } from '../../ui/use-task';
import { keepPdfCode } from '../offline-code';
import { BlobSink } from './blob-sink';
import { freeName } from './describe';
import { holdFiles } from './in-place';
import type { DeviceArchive } from './records';
import { changeStored, currentOwner, myArchives, storedArchives } from './stored-archives';

export interface Added {
  added: DeviceArchive[];
  problems: string[];
  /** How many pictures and styles the pages need that were not among the files. */
  leftOut: number;
}

const sourceOf = (file: File): SourceFile => ({
  path: file.name,
  size: file.size,
  modifiedMs: file.lastModified,
  read: async (offset, length) => new Uint8Array(await file.slice(offset, offset + length).arrayBuffer()),
});

/** Resolves once the transfer has ended, with its archive unless it was cancelled or has stopped. */
function arrivalOf(key: string): Promise<DeviceArchive | undefined> {
  return new Promise((resolve) => {
    const unsubscribe = storedArchives.subscribe(() => {
      const { archives, transfers } = storedArchives.get();
      if (transfers.some((each) => each.key === key && !each.paused && each.error === undefined)) return;
      unsubscribe();
      resolve(archives.find((each) => each.key === key));
    });
  });
}

/** A changed file takes the place of its earlier edition, unless someone else on the device has that too. */
async function store(
  blob: Blob,
  fileName: string,
  { work, title }: { work: string; title: string },
): Promise<DeviceArchive | undefined> {
  const { id } = await Archive.open(new BlobSource(blob));
  const known = myArchives().find(({ summary }) => summary.id === id);
  if (known) return known;
  const owner = currentOwner();
  const earlier = myArchives().find(
    ({ summary, owners, isOwnFile }) => isOwnFile && summary.work === work && owners.join() === owner,
  );
  const name = earlier?.summary.name ?? freeName(stemOf(originalName(fileName)), id);
  const key = randomId();
  holdFiles(key, [new File([blob], fileName)]);
  await changeStored((change) =>
    change
      .objectStore('transfers')
      .put({ key, owner, name, title, source: { kind: 'own-file', fileName }, replaces: earlier?.key }),
  );
  return arrivalOf(key);
}

/** Each document, and each zip, becomes an archive on this device. The other files are there for pages to use. */
export async function addDocuments(files: File[]): Promise<Added> {
  const result: Added = { added: [], problems: [], leftOut: 0 };
  const chosen = listedSources(files.map(sourceOf));
  async function add(name: string, find: () => Promise<Sources>): Promise<void> {
    try {
      const sources = await find();
      if (sources.documents.some((path) => /\.pdf$/i.test(path))) void keepPdfCode().catch(() => undefined);
      const sink = new BlobSink();
      const wrapped = await wrap(sources, sink);
      const archive = await store(sink.blob, name, wrapped);
      if (archive) result.added.push(archive);
      result.leftOut += wrapped.leftOut.length;
    } catch (error) {
      const isOffline = error instanceof TypeError && /fetch|network|load failed/i.test(error.message);
      result.problems.push(
        isOffline
          ? t('Part of the app could not be loaded. Check the connection, and load the page again.')
          : messageOf(error),
      );
    }
  }
  for (const name of chosen.documents) await add(name, async () => ({ ...chosen, documents: [name] }));
  for (const file of files.filter(({ name }) => /\.zip$/i.test(name)))
    await add(file.name, () => zipSources(sourceOf(file), file.name, file.lastModified));
  return result;
}
