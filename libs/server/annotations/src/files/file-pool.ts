import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { TaskPool } from '@postil/heavy-work';
import type { FileTasks } from './file-tasks';

/** Runs the tasks of file-tasks.ts. Each user has one at a time. */
@Injectable()
export class FilePool extends TaskPool<FileTasks> implements OnApplicationShutdown {
  constructor() {
    super({
      script: new URL('./sidecar-file-tasks.js', import.meta.url),
      atOnce: 3,
      atOnceEach: 1,
      timeMs: 600_000,
      memoryMb: 2048,
    });
  }

  onApplicationShutdown(): void {
    this.close();
  }
}
