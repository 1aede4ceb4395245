import { type Documents, type Part, readParts } from '@postil/documents';
import { openCachedDocuments } from '@postil/documents/node';
import { serveTasks } from '@postil/heavy-work';
import { encodeText } from '@postil/zim';
import { openArchive } from '@postil/zim/node';

// The entry of a task process: working out a book's text takes seconds.

async function asJson(
  location: string,
  read: (documents: Documents) => Promise<unknown>,
): Promise<Uint8Array> {
  const archive = await openArchive(location, { attempts: 3 });
  try {
    return encodeText(JSON.stringify(await read(await openCachedDocuments(archive))));
  } finally {
    await archive.close();
  }
}

const tasks = {
  parts: (location: string, path: string): Promise<Uint8Array> =>
    asJson(location, async (documents) => {
      const document = await documents.find(path);
      const parts: Part[] = [];
      if (document) for await (const part of readParts(documents, document)) parts.push(part);
      return parts;
    }),
  book: (location: string, path: string): Promise<Uint8Array> =>
    asJson(location, (documents) => documents.book(path)),
};

export type PartsTasks = typeof tasks;
serveTasks(tasks);
