import { randomId } from '@postil/annotations';
import { fileKindOf } from '@postil/documents/file-kinds';
import { Archive, archiveNameOf, withoutCopyMark, ZimError } from '@postil/zim';
import { t } from '../../i18n';
import { messageOf } from '../../ui/use-task';
import type { Added } from './add-documents';
import { describe, freeName } from './describe';
import { groupFiles } from './file-sets';
import { holdFiles } from './in-place';
import type { DeviceArchive } from './records';
import { filesSource } from './sources';
import { amendTransfer, changeStored, currentOwner, myArchives, myTransfers } from './stored-archives';

export interface ChosenFile {
  file: File;
  handle?: FileSystemFileHandle;
}

const isArchive = ({ file }: ChosenFile): boolean => /\.zim([a-z]{2})?$/i.test(file.name);
const isDocument = ({ file }: ChosenFile): boolean =>
  fileKindOf(file.name) !== undefined || /\.zip$/i.test(file.name);

/** Puts the user's own files in the library. Archives are read where they are. One bad file does not stop the others. */
export async function addFiles(chosen: ChosenFile[]): Promise<Added> {
  // Beside a document, a file of no known kind is one of its pictures. Alone, it may be an archive with another name.
  const hasDocuments = chosen.some(isDocument);
  const others = chosen.filter((each) => !isArchive(each)).map(({ file }) => file);
  const { added, problems, leftOut }: Added = hasDocuments
    ? await (await import('./add-documents')).addDocuments(others)
    : { added: [], problems: [], leftOut: 0 };
  const archives = hasDocuments ? chosen.filter(isArchive) : chosen;
  for (const { parts, missing } of groupFiles(archives.map((each) => ({ ...each, name: each.file.name })))) {
    try {
      if (missing) problems.push(t('{file} is missing. Choose all the parts at once.', { file: missing }));
      else added.push(await addArchive(parts));
    } catch (error) {
      if (error instanceof ZimError && error.kind === 'not-zim' && !isArchive(parts[0]!)) {
        problems.push(
          t('{file} is not a ZIM, PDF, EPUB, HTML, Markdown or video file.', { file: parts[0]!.name }),
        );
        continue;
      }
      const lacksParts =
        error instanceof ZimError && error.kind === 'truncated' && /\.zimaa$/i.test(parts[0]!.name);
      problems.push(`${messageOf(error)}. ${lacksParts ? t('Choose all the parts at once.') : ''}`.trim());
    }
  }
  return { added, problems, leftOut };
}

async function addArchive(parts: ChosenFile[]): Promise<DeviceArchive> {
  const files = parts.map(({ file }) => file);
  const archive = await Archive.open(filesSource(files));
  const known = myArchives().find(
    ({ summary }) => summary.id === archive.id && summary.sizeBytes === archive.source.size,
  );
  if (known && !known.inPlace) return known;
  const handles = parts.flatMap(({ handle }) => handle ?? []);
  const record: DeviceArchive = {
    ...(known ?? {
      key: randomId(),
      owners: [currentOwner()],
      ...(await describe(archive, freeName(withoutCopyMark(archiveNameOf(archive.source.name)), archive.id))),
    }),
    inPlace: {
      parts: files.map(({ name, size }) => ({ name, size })),
      handles: handles.length === files.length ? handles : undefined,
    },
  };
  holdFiles(record.key, files);
  await changeStored((transaction) => transaction.objectStore('archives').put(record));
  // A copy into Postil may have stopped for want of these files.
  for (const { key, replaces } of myTransfers())
    if (replaces === record.key) await amendTransfer(key, { error: undefined });
  return record;
}
