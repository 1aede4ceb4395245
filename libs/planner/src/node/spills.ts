import { closeSync, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import type { Spill } from '@postil/zim';

/** Files for the names and numbers of a large pack's entries. None outlasts the run: the journal has what a later one needs. */
export class Spills {
  private readonly files = new Map<string, number>();

  constructor(private readonly folder: string) {}

  readonly open = (): Spill => {
    let file: number | undefined;
    return {
      write: (offset, bytes) => {
        file ??= this.create();
        for (let done = 0; done < bytes.length;)
          done += writeSync(file, bytes, done, bytes.length - done, offset + done);
      },
      read: (offset, into) => {
        if (readSync(file!, into, 0, into.length, offset) < into.length)
          throw new Error(`A file in ${this.folder} is shorter than what was written to it`);
      },
    };
  };

  close(): void {
    for (const [path, file] of this.files) {
      closeSync(file);
      rmSync(path, { force: true });
    }
    this.files.clear();
  }

  private create(): number {
    const path = join(this.folder, `names-${this.files.size}`);
    return this.files.set(path, openSync(path, 'w+')).get(path)!;
  }
}
