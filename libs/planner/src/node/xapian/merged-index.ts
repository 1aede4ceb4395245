import { setImmediate as nextTurn } from 'node:timers/promises';
import { BLOCK_BYTES, Database, type Row, type Totals } from '@postil/xapian/glass';
import { OutputError } from '../../errors';
import { writeGlass } from './glass-writer';
import { joinTags, rowsToMerge, rowsToWrite } from './index-rows';
import { mergeRows, Run } from './sorted-runs';

const HELD_BYTES = 4 << 20;
const BLOCKS_AT_ONCE = 32;

const rowsOf = (runs: Run[], isLastReading = false): Generator<Row> =>
  mergeRows(
    runs.map((run) => run.rows(isLastReading)),
    joinTags,
  );

/** One Xapian database out of many small ones. They wait compressed, and are used up as it is written. */
export class MergedIndex {
  private readonly totals: Totals = {
    documents: 0,
    length: 0,
    shortest: Infinity,
    longest: 0,
    topFrequency: 0,
  };
  private readonly stored: Run[] = [];
  private held: Run[] = [];

  /** Files whose names begin with `filePrefix` take what outgrows the memory. */
  constructor(private readonly filePrefix: string) {}

  get isEmpty(): boolean {
    return this.totals.documents === 0;
  }

  async add(file: Uint8Array): Promise<void> {
    const { totals } = this;
    const read = async (offset: number, length: number): Promise<Uint8Array> =>
      file.subarray(offset, offset + length);
    const part = await Database.open({ size: file.length, read });
    if (!part || part.lastDocument !== part.totals.documents)
      throw new OutputError(
        'This version of libzim writes a search index that Postil cannot read; pack without one.',
      );
    this.held.push(new Run(await rowsToMerge(part, totals.documents)));
    totals.documents += part.totals.documents;
    totals.length += part.totals.length;
    // Documents with no words do not count as the shortest.
    totals.shortest = Math.min(totals.shortest, part.totals.shortest || Infinity);
    totals.longest = Math.max(totals.longest, part.totals.longest);
    totals.topFrequency = Math.max(totals.topFrequency, part.totals.topFrequency);
    if (this.held.reduce((sum, { bytes }) => sum + bytes, 0) < HELD_BYTES) return;

    const run = new Run(rowsOf(this.held));
    run.moveTo(`${this.filePrefix}-${this.stored.length}`);
    this.stored.push(run);
    this.held = [];
  }

  /** It is written twice, the first time to nowhere, since its size and header come before the rest. */
  async content(signal?: AbortSignal): Promise<{ size: number; chunks: AsyncIterable<Uint8Array> }> {
    const rehearsal = this.blocks(false);
    let [count, step] = [1, rehearsal.next()];
    for (; !step.done; step = rehearsal.next()) {
      if (++count % BLOCKS_AT_ONCE === 0) await nextTurn(undefined, { signal });
    }
    return { size: count * BLOCK_BYTES, chunks: inChunks(step.value, this.blocks(true), signal) };
  }

  private blocks(isLastReading: boolean): Generator<Buffer, Buffer> {
    const { totals } = this;
    const rows = rowsToWrite(rowsOf([...this.stored, ...this.held], isLastReading));
    return writeGlass(rows, { ...totals, shortest: Math.min(totals.shortest, totals.longest) });
  }
}

async function* inChunks(
  header: Buffer,
  blocks: Iterable<Buffer>,
  signal?: AbortSignal,
): AsyncGenerator<Buffer> {
  const chunk = [header];
  for (const block of blocks) {
    signal?.throwIfAborted();
    if (chunk.push(block) === BLOCKS_AT_ONCE) yield Buffer.concat(chunk.splice(0));
  }
  yield Buffer.concat(chunk);
}
