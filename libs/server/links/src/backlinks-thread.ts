import { type Backlinks, findBacklinks } from '@postil/zim';
import { openArchive } from '@postil/zim/node';

export interface BacklinksTask {
  location: string;
  path: string;
  likely: string[];
}

export default async function run({ location, path, likely }: BacklinksTask): Promise<Backlinks | undefined> {
  const archive = await openArchive(location);
  try {
    return await findBacklinks(archive, path, { likely });
  } finally {
    await archive.close();
  }
}
