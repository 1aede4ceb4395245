import { join } from 'node:path';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { DocumentError } from '@postil/documents';
import { setTextFolder } from '@postil/documents/node';
import { type Requester, TaskPool } from '@postil/heavy-work';
import { Settings } from '@postil/server/platform';
import { ZimError } from '@postil/zim';
import type { LibraryArchive } from './reader-library';
import type { PartsTasks } from './parts-tasks';

/** Works out the text of documents. Every process that the server starts keeps that of books in one folder. */
@Injectable()
export class PartsService implements OnApplicationShutdown {
  private readonly pool = new TaskPool<PartsTasks>({
    script: new URL('./parts-tasks.js', import.meta.url),
    atOnce: 2,
    timeMs: 600_000,
    memoryMb: 1536,
    errors: [DocumentError, ZimError],
  });

  constructor(settings: Settings) {
    setTextFolder(join(settings.dataDir, 'texts'));
  }

  /** It goes on if the reader hangs up: the text is kept, and their next try finds it. */
  json(
    { id }: Requester,
    task: keyof PartsTasks,
    { location }: LibraryArchive,
    path: string,
  ): Promise<Uint8Array> {
    return this.pool.run({ id }, task, [location, path]);
  }

  onApplicationShutdown(): void {
    this.pool.close();
  }
}
