import { type Documents, keepTexts, openDocuments } from '@postil/documents/open';
import type { FullPart } from '@postil/documents/text';
import { openZim } from '../open-zim';
import type { DeviceArchive } from '../records';
import { readBookText, writeBookText } from './index-store';

/** The text of a PDF or EPUB takes a phone long to work out, so it is kept beside the archive's index. */
export async function documentsOf(record: DeviceArchive): Promise<Documents> {
  const archive = await openZim(record);
  keepTexts(archive, {
    async get(entry) {
      const bytes = await readBookText(record.key, entry);
      return bytes && (JSON.parse(new TextDecoder().decode(bytes)) as FullPart[]);
    },
    put: (entry, parts) => writeBookText(record.key, entry, new TextEncoder().encode(JSON.stringify(parts))),
  });
  return openDocuments(archive);
}
