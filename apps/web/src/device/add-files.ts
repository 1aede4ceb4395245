import { randomId } from '@postil/annotations';
import { Archive, archiveNameOf, ZimError } from '@postil/zim';
import { t } from '../i18n';
import { messageOf } from '../state/use-task';
import { describe, freeName } from './describe';
import { groupFiles } from './file-sets';
import { holdFiles } from './in-place';
import type { DeviceArchive } from './records';
import { changeShelf, currentOwner, myArchives } from './shelf';
import { filesSource } from './sources';

export interface ChosenFile {
  file: File;
  handle?: FileSystemFileHandle;
}

/** Puts the user's own files in the library, to be read where they are. One bad file does not stop the others. */
export async function addFiles(
  chosen: ChosenFile[],
): Promise<{ added: DeviceArchive[]; problems: string[] }> {
  const added: DeviceArchive[] = [];
  const problems: string[] = [];
  for (const { parts, missing } of groupFiles(chosen.map((each) => ({ ...each, name: each.file.name })))) {
    try {
      if (missing) problems.push(t('{file} is missing. Choose all the parts at once.', { file: missing }));
      else added.push(await addArchive(parts));
    } catch (error) {
      const lacksParts =
        error instanceof ZimError && error.kind === 'truncated' && /\.zimaa$/i.test(parts[0]!.name);
      problems.push(`${messageOf(error)}. ${lacksParts ? t('Choose all the parts at once.') : ''}`.trim());
    }
  }
  return { added, problems };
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
      ...(await describe(archive, freeName(archiveNameOf(archive.source.name), archive.id))),
    }),
    inPlace: {
      parts: files.map(({ name, size }) => ({ name, size })),
      handles: handles.length === files.length ? handles : undefined,
    },
  };
  holdFiles(record.key, files);
  await changeShelf((transaction) => transaction.objectStore('archives').put(record));
  return record;
}
