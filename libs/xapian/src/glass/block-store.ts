import { type ByteSource, SharedCache } from '@postil/zim';
import { Block } from './block';
import { FormatError, toBytes } from './encoding';

/** The bytes of one database. */
export type IndexSource = Pick<ByteSource, 'size' | 'remote' | 'read'>;

/** For all the indexes that a process or a tab has open. */
const CACHE_BYTES = 8 << 20;
const MAX_READ_BYTES = 1 << 20;
/** Over a network, this many unwanted bytes between two blocks cost less than another request. */
const REMOTE_GAP_BYTES = 32 << 10;

const cache = new SharedCache<Block>(CACHE_BYTES, ({ bytes }) => bytes.length);
let stores = 0;

type Waiting = Map<number, (bytes: Promise<Uint8Array>) => void>;

/** Reads and keeps blocks. Those that are asked for together, and lie together, come in one read. */
export class BlockStore {
  private readonly keyPrefix = `${stores++}/`;
  private waiting: Waiting = new Map();

  constructor(
    private readonly source: IndexSource,
    private readonly blockBytes: number,
  ) {}

  get(number: number): Promise<Block> {
    return cache.get(this.keyPrefix + number, async () => {
      if (number < 1 || (number + 1) * this.blockBytes > this.source.size)
        throw new FormatError(`block ${number} lies outside it`);
      if (this.waiting.size === 0) queueMicrotask(() => this.readWaiting());
      return new Block(
        toBytes(await new Promise<Uint8Array>((resolve) => this.waiting.set(number, resolve))),
      );
    });
  }

  private readWaiting(): void {
    const { waiting, blockBytes, source } = this;
    this.waiting = new Map();
    const maxGap = source.remote ? REMOTE_GAP_BYTES : 0;
    const runs: number[][] = [];
    for (const number of [...waiting.keys()].sort((a, b) => a - b)) {
      const run = runs.at(-1);
      const isNear = run && (number - run.at(-1)! - 1) * blockBytes <= maxGap;
      if (isNear && (number - run[0]!) * blockBytes < MAX_READ_BYTES) run.push(number);
      else runs.push([number]);
    }
    for (const run of runs) {
      const first = run[0]!;
      const read = source.read(first * blockBytes, (run.at(-1)! - first + 1) * blockBytes);
      const cut = (bytes: Uint8Array, number: number): Uint8Array =>
        bytes.subarray((number - first) * blockBytes, (number - first + 1) * blockBytes);
      for (const number of run) waiting.get(number)!(read.then((bytes) => cut(bytes, number)));
      // What lay in the gaps is paid for, and a search often needs a block's neighbour next.
      for (let number = first; number < run.at(-1)!; number++) {
        if (waiting.has(number)) continue;
        const load = async (): Promise<Block> => new Block(toBytes(cut(await read, number)));
        cache.get(this.keyPrefix + number, load).catch(() => undefined);
      }
    }
  }
}
