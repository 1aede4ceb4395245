import { constants, open, readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { gunzipSync, gzipSync } from 'node:zlib';
import { shorten } from '@postil/zim/node';
import type { PackCheckpoint } from '../pack/pack-state';
import type { Recipe } from '../recipe';
import type { Pin } from './open-location';

const VERSION = 1;

/** What a half-made pack is a pack of. */
export interface PackJob {
  /** The request as it was made. Only an equal one goes on with this pack. */
  request: string;
  pin: Pin;
  recipe: Recipe;
}

interface Head extends PackJob {
  version: number;
  /** The length of each whole record in the log. What follows them was cut off. */
  records: number[];
  waiting: PackCheckpoint['writer']['waiting'];
}

/** A log of checkpoints that only grows, and a small head, replaced in one step, that says how much of it counts. */
export class Journal {
  /** How much of the pack its checkpoints vouch for. */
  draftBytes = 0;

  private constructor(
    private readonly folder: string,
    private readonly head: Head,
    /** The records that were there when it was opened, still compressed. */
    private readonly earlier: Buffer[],
  ) {}

  static async start(folder: string, job: PackJob): Promise<Journal> {
    const journal = new Journal(folder, { ...job, version: VERSION, records: [], waiting: [] }, []);
    await journal.writeHead();
    return journal;
  }

  /** Undefined if there is none, or none that can be read. */
  static async open(folder: string): Promise<Journal | undefined> {
    try {
      const head = deserialize(gunzipSync(await readFile(join(folder, 'head')))) as Head;
      if (head.version !== VERSION) return undefined;
      const log = head.records.length > 0 ? await readFile(join(folder, 'log')) : Buffer.alloc(0);
      let end = 0;
      const records = head.records.map((length) => log.subarray(end, (end += length)));
      const journal = new Journal(folder, head, records);
      // This also finds a damaged record.
      for (const { writer } of journal) journal.draftBytes = writer.size;
      return journal;
    } catch {
      return undefined;
    }
  }

  /** The checkpoints of earlier runs, unpacked one at a time. */
  *[Symbol.iterator](): Generator<PackCheckpoint> {
    for (const record of this.earlier) {
      const checkpoint = JSON.parse(gunzipSync(record).toString()) as PackCheckpoint;
      if (record === this.earlier.at(-1)) checkpoint.writer.waiting = this.head.waiting;
      yield checkpoint;
    }
  }

  get job(): PackJob {
    return this.head;
  }

  async save(checkpoint: PackCheckpoint): Promise<void> {
    const record = gzipSync(JSON.stringify({ ...checkpoint, writer: { ...checkpoint.writer, waiting: [] } }));
    const log = await open(
      join(this.folder, 'log'),
      constants.O_WRONLY | constants.O_CREAT | constants.O_APPEND,
    );
    try {
      await shorten(
        log,
        this.head.records.reduce((sum, length) => sum + length, 0),
      );
      await log.appendFile(record);
      await log.sync();
    } finally {
      await log.close();
    }
    this.head.records.push(record.length);
    this.head.waiting = checkpoint.writer.waiting;
    await this.writeHead();
  }

  private async writeHead(): Promise<void> {
    const file = join(this.folder, 'head');
    await writeFile(`${file}.new`, gzipSync(serialize(this.head), { level: 1 }), { flush: true });
    await rename(`${file}.new`, file);
  }
}
