import { allEnded } from '../all-ended';
import { compareText, getUint64, viewOf } from '../bytes';
import { type Dirent, parseDirent } from '../format/dirent';
import type { Header } from '../format/header';
import { damaged } from '../zim-error';
import { PAGE_BYTES, type Pages } from './pages';

const MAX_DIRENT_BYTES = 64 << 10;
/** A lone search on a remote archive reads this much at once, to save the dozen round trips of its last steps. */
const READ_AHEAD_BYTES = 256 << 10;
/** Where keys lie this close, bisecting for each would touch most of the pages between them anyway. */
const DENSE_BYTES_PER_KEY = 4 * PAGE_BYTES;
const TAIL_ENTRIES = 64;
const MAX_RUN_BYTES = 512 << 10;
/** Halves of a search run side by side down to this depth, which bounds the pages that must stay cached. */
const PARALLEL_DEPTH = 3;

/** The entries of an archive in stored order, which is by namespace and then path. */
export class Directory {
  constructor(
    private readonly pages: Pages,
    private readonly header: Header,
  ) {}

  async offsetOf(index: number): Promise<number> {
    if (index >= this.header.entryCount) {
      throw damaged(this.pages.source.name, `it refers to entry ${index} of ${this.header.entryCount}`);
    }
    return getUint64(viewOf(await this.pages.read(this.header.pathListAt + index * 8, 8)), 0);
  }

  async at(index: number): Promise<Dirent> {
    const { name, size } = this.pages.source;
    const offset = await this.offsetOf(index);
    if (offset < this.header.mimeListAt || offset >= size) {
      throw damaged(name, `entry ${index} lies outside the file`);
    }
    for (let length = PAGE_BYTES - (offset % PAGE_BYTES); length < MAX_DIRENT_BYTES; length += PAGE_BYTES) {
      const dirent = parseDirent(await this.pages.read(offset, Math.min(length, size - offset)));
      if (dirent) return dirent;
    }
    throw damaged(name, `entry ${index} has no end`);
  }

  /** Loads the entries from `start` up to `end` in two reads, if they take no more than `maxBytes`. */
  async preload(start: number, end: number, maxBytes = MAX_RUN_BYTES): Promise<boolean> {
    if (start >= end || (end - start) * 8 > maxBytes) return false;
    await this.pages.load(this.header.pathListAt + start * 8, (end - start) * 8);
    const from = await this.offsetOf(start);
    const span = (await this.offsetOf(end - 1)) - from;
    if (span < 0 || span > maxBytes) return false;
    await this.pages.load(from, span + 256);
    return true;
  }

  /** The index of the first entry whose key is not before `key`. */
  async lowerBound(key: string): Promise<number> {
    let start = 0;
    let end = this.header.entryCount;
    const isBefore = async (index: number): Promise<boolean> =>
      compareText((await this.at(index)).key, key) < 0;
    const hasNewNamespaces = this.header.minorVersion >= 1;
    // Content starts at the first entry, and only a few entries, such as metadata, follow it.
    if (hasNewNamespaces && key === 'C' && end > 0 && !(await isBefore(0))) return 0;
    if (key >= (hasNewNamespaces ? 'D' : 'M') && end > TAIL_ENTRIES && (await isBefore(end - TAIL_ENTRIES))) {
      start = end - TAIL_ENTRIES;
    }
    let loaded = !this.pages.source.remote;
    while (start < end) {
      loaded ||= await this.preload(start, end, READ_AHEAD_BYTES);
      const middle = Math.floor((start + end) / 2);
      if (await isBefore(middle)) start = middle + 1;
      else end = middle;
    }
    return start;
  }

  async find(key: string): Promise<number | undefined> {
    const index = await this.lowerBound(key);
    return index < this.header.entryCount && (await this.at(index)).key === key ? index : undefined;
  }

  /** Finds many keys in one descent, so that each part of the directory is read at most once. */
  async findAll(keys: string[], found: (index: number, dirent: Dirent) => void): Promise<void> {
    const descend = async (
      wanted: string[],
      start: number,
      end: number,
      depth: number,
      loaded: boolean,
    ): Promise<void> => {
      if (wanted.length === 0 || start >= end) return;
      loaded ||= await this.preload(start, end, Math.min(MAX_RUN_BYTES, wanted.length * DENSE_BYTES_PER_KEY));
      const middle = Math.floor((start + end) / 2);
      const dirent = await this.at(middle);
      let split = wanted.findIndex((key) => compareText(key, dirent.key) >= 0);
      if (split < 0) split = wanted.length;
      const hit = wanted[split] === dirent.key;
      if (hit) found(middle, dirent);
      const before = descend(wanted.slice(0, split), start, middle, depth + 1, loaded);
      const after = (): Promise<void> =>
        descend(wanted.slice(split + Number(hit)), middle + 1, end, depth + 1, loaded);
      await (depth >= PARALLEL_DEPTH ? before.then(after) : allEnded([before, after()]));
    };
    await descend([...new Set(keys)].sort(compareText), 0, this.header.entryCount, 0, false);
  }
}
