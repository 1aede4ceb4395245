import { type Part, readParts } from '@postil/documents';
import { openCachedDocuments } from '@postil/documents/node';
import { serveTasks } from '@postil/heavy-work';
import { encodeText } from '@postil/zim';
import { openArchive } from '@postil/zim/node';

// The entry of a task process: working out a book's text takes seconds.

const tasks = {
  /** The parts of the document at `path`, as JSON. */
  async parts(location: string, path: string): Promise<Uint8Array> {
    const archive = await openArchive(location, { attempts: 3 });
    try {
      const documents = await openCachedDocuments(archive);
      const document = await documents.find(path);
      const parts: Part[] = [];
      if (document) for await (const part of readParts(documents, document)) parts.push(part);
      return encodeText(JSON.stringify(parts));
    } finally {
      await archive.close();
    }
  },
};

export type PartsTasks = typeof tasks;
serveTasks(tasks);
