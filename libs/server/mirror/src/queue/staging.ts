import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { Injectable } from '@nestjs/common';
import { Database, Settings } from '@postil/server/platform';

/** Where unfinished files lie: hidden from the library, but on its disk, so that a rename puts them in it. */
@Injectable()
export class Staging {
  private readonly root: string;

  constructor(
    private readonly database: Database,
    settings: Settings,
  ) {
    this.root = join(settings.libraryDir, '.incoming');
  }

  folderOf(id: string): string {
    return join(this.root, id);
  }

  fileOf({ id, name }: { id: string; name: string }): string {
    return join(this.folderOf(id), `${name}.zim`);
  }

  discard(id: string): Promise<void> {
    return rm(this.folderOf(id), { recursive: true, force: true, maxRetries: 3 });
  }

  /** Removes what a kill left behind of downloads that are over. */
  async sweep(): Promise<void> {
    // Listed before the rows are read, since a row is made before its folder.
    const folders = await readdir(this.root).catch(() => []);
    if (folders.length === 0) return;
    const wanted = await this.database.prisma.download.findMany({
      where: { id: { in: folders }, claim: { not: null } },
      select: { id: true },
    });
    for (const id of folders) if (!wanted.some((row) => row.id === id)) await this.discard(id);
  }
}
