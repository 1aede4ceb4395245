import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type { ClipSlot } from '@postil/sidecar-files';
import { Piscina } from 'piscina';
import type { Edit, editSidecar, readSidecar, ExportTask, ImportResult, ImportTask } from './file-tasks';

/** Runs the tasks of file-tasks.ts. Threads start when needed, and end soon after to give their memory back. */
@Injectable()
export class FileThreads implements OnApplicationShutdown {
  private readonly pool = new Piscina({
    filename: new URL('./sidecar-file-tasks.js', import.meta.url).href,
    minThreads: 0,
    maxThreads: 2,
    idleTimeout: 10_000,
  });

  writeExport(task: ExportTask): Promise<(string | ClipSlot)[]> {
    return this.pool.run(task, { name: 'writeExport' });
  }

  /** Takes over the file's memory where it can, since copying hundreds of megabytes would block too. */
  readImport(task: ImportTask): Promise<ImportResult> {
    const { buffer, length } = task.bytes;
    const ownsBuffer = length > Buffer.poolSize && length === buffer.byteLength;
    return this.pool.run(task, {
      name: 'readImport',
      transferList: ownsBuffer ? [buffer as ArrayBuffer] : [],
    });
  }

  readSidecar(updates: Uint8Array[]): Promise<ReturnType<typeof readSidecar>> {
    return this.pool.run(updates, { name: 'readSidecar' });
  }

  editSidecar(updates: Uint8Array[], edit: Edit): Promise<ReturnType<typeof editSidecar>> {
    return this.pool.run({ updates, edit }, { name: 'editSidecar' });
  }

  onApplicationShutdown(): Promise<void> {
    return this.pool.destroy();
  }
}
