import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { TaskPool } from '@postil/heavy-work';
import type { EditTasks } from './edit-tasks';

/** Runs the tasks of edit-tasks.ts. Each user has one at a time. */
@Injectable()
export class EditPool extends TaskPool<EditTasks> implements OnApplicationShutdown {
  constructor() {
    super({
      script: new URL('./note-edit-tasks.js', import.meta.url),
      atOnce: 2,
      atOnceEach: 1,
      waitingEach: 200,
      timeMs: 20_000,
      memoryMb: 2048,
      idleMs: 60_000,
    });
  }

  onApplicationShutdown(): void {
    this.close();
  }
}
