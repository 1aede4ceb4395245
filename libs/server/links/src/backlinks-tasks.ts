import { type Backlinks, findBacklinks, openDocuments } from '@postil/documents';
import { serveTasks } from '@postil/heavy-work';
import { openArchive } from '@postil/zim/node';

export interface BacklinksTask {
  location: string;
  path: string;
  likely: string[];
}

async function backlinks({ location, path, likely }: BacklinksTask): Promise<Backlinks | undefined> {
  const archive = await openArchive(location);
  try {
    return await findBacklinks(await openDocuments(archive), path, { likely });
  } finally {
    await archive.close();
  }
}

const tasks = { backlinks };
export type LinkTasks = typeof tasks;
serveTasks(tasks);
