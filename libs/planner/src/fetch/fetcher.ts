import { type ByteSource, checkRange, concatBytes, type Extent } from '@postil/zim';
import pLimit from 'p-limit';
import { PlanError } from '../errors';
import type { CachePolicy } from './cache-policy';

/** Keeps fetched ranges of one version of one archive, across runs. */
export interface RangeStore {
  list(): Promise<Extent[]>;
  /** Undefined if the range has gone or is damaged. */
  get(extent: Extent): Promise<Uint8Array | undefined>;
  /** False if it could not be kept, as on a full disk. */
  put(offset: number, bytes: Uint8Array): Promise<boolean>;
  remove(extent: Extent): Promise<void>;
}

/** A range in the store, or with its bytes in memory. */
type Kept = Extent & { bytes?: Uint8Array };

export class TransferCapReached extends PlanError {
  constructor() {
    super('The topics cannot be looked up within the download limit; raise the limit, or name fewer topics.');
  }
}

/** Runs `work`, and gives undefined if it needed more bytes than the cap allows. */
export const withinCap = <T>(work: Promise<T>): Promise<T | undefined> =>
  work.catch((error: unknown) => {
    if (error instanceof TransferCapReached) return undefined;
    throw error;
  });

/** As many as a browser opens to one host. Mirrors are shared, and some refuse more. */
const PARALLEL_REQUESTS = 6;

/** Stands between the planner and a source: counts and caps what is fetched, and fetches nothing that it has kept. */
export class Fetcher implements ByteSource {
  readonly name: string;
  readonly size: number;
  readonly remote: boolean;
  fetchedBytes = 0;
  /** A fetch that would take `fetchedBytes` past this throws `TransferCapReached`. */
  capBytes = Infinity;
  /** Off for what is fetched only once. */
  keeps = true;
  private readonly requests = pLimit(PARALLEL_REQUESTS);

  private constructor(
    private readonly source: ByteSource,
    private readonly store: RangeStore | undefined,
    /** In order of offset. */
    private readonly kept: Kept[],
    readonly cachePolicy: CachePolicy,
  ) {
    this.name = source.name;
    this.size = source.size;
    this.remote = source.remote ?? false;
    cachePolicy.keptBytes = kept.reduce((sum, { length }) => sum + length, 0);
  }

  static async open(source: ByteSource, cachePolicy: CachePolicy, store?: RangeStore): Promise<Fetcher> {
    const kept = (await store?.list()) ?? [];
    return new Fetcher(
      source,
      store,
      kept.sort((a, b) => a.offset - b.offset),
      cachePolicy,
    );
  }

  async read(offset: number, length: number): Promise<Uint8Array> {
    checkRange(this, offset, length);
    if (!this.remote) {
      this.fetchedBytes += length;
      return this.source.read(offset, length);
    }
    const end = offset + length;
    const pieces: Promise<Uint8Array>[] = [];
    for (let at = offset; at < end;) {
      const next = this.firstAfter(at);
      const holder = this.kept[next - 1];
      const isKept = holder !== undefined && holder.offset + holder.length > at;
      const to = Math.min(end, isKept ? holder.offset + holder.length : (this.kept[next]?.offset ?? end));
      pieces.push(isKept ? this.recall(holder, at, to) : this.fetch(at, to));
      at = to;
    }
    return concatBytes(await Promise.all(pieces));
  }

  /** Whether a cluster seems to be kept. Its ends alone would not tell, since they share pages with its neighbours. */
  holds({ offset, length }: Extent): boolean {
    return [offset, offset + (length >> 1), offset + length - 1].every((at) => {
      const holder = this.kept[this.firstAfter(at) - 1];
      return holder !== undefined && holder.offset + holder.length > at;
    });
  }

  /** Drops the kept ranges inside `extent`, which will not be read again. */
  async forget({ offset, length }: Extent): Promise<void> {
    const first = this.firstAfter(offset - 1);
    let end = first;
    while (this.kept[end] && this.kept[end]!.offset + this.kept[end]!.length <= offset + length) end++;
    for (const extent of this.kept.splice(first, end - first)) {
      this.cachePolicy.release(extent.length, extent.bytes ? 'memory' : 'disk');
      if (!extent.bytes) await this.store?.remove(extent);
    }
  }

  /** Moves what is in memory to the store, as far as its limit allows, for a run that stops and will be resumed. */
  async persist(): Promise<void> {
    const { cachePolicy } = this;
    for (const range of this.kept.filter(({ bytes }) => bytes)) {
      if (cachePolicy.keptBytes + range.length > cachePolicy.limitBytes) return;
      if (!(await this.store!.put(range.offset, range.bytes!))) return;
      cachePolicy.keptBytes += range.length;
    }
  }

  async assertUnchanged(): Promise<void> {
    await this.source.assertUnchanged?.();
  }

  close(): Promise<void> {
    this.requests.clearQueue();
    return this.source.close();
  }

  private firstAfter(offset: number): number {
    let start = 0;
    let end = this.kept.length;
    while (start < end) {
      const middle = (start + end) >>> 1;
      if (this.kept[middle]!.offset <= offset) start = middle + 1;
      else end = middle;
    }
    return start;
  }

  private async recall(holder: Kept, start: number, end: number): Promise<Uint8Array> {
    const bytes = holder.bytes ?? (await this.store!.get(holder));
    if (bytes) return bytes.subarray(start - holder.offset, end - holder.offset);
    await this.forget(holder);
    return this.fetch(start, end);
  }

  private async fetch(offset: number, end: number): Promise<Uint8Array> {
    const length = end - offset;
    if (this.fetchedBytes + length > this.capBytes) throw new TransferCapReached();
    this.fetchedBytes += length;
    const bytes = await this.requests(() => this.source.read(offset, length));
    const place = this.store && this.keeps ? this.cachePolicy.admit(length) : undefined;
    if (place === 'memory') this.kept.splice(this.firstAfter(offset), 0, { offset, length, bytes });
    else if (place === 'disk') {
      if (await this.store!.put(offset, bytes))
        this.kept.splice(this.firstAfter(offset), 0, { offset, length });
      else this.cachePolicy.release(length, place);
    }
    return bytes;
  }
}
