import { type PoolOptions, type Requester, SERVER } from '@postil/heavy-work';
import { onOff, settingReader } from '@postil/system';
import type { Archive } from '@postil/zim';
import { type Hit, type Hits, type SearchOptions, withDefaults } from '../results';
import type { ArchiveFile } from './open-archives';
import { type SearchPool, searchPool } from './search-pool';

export interface Searchable {
  archive: Archive;
  /** The path or URL that `archive` was opened from. */
  location: string;
}

export const fileOf = ({ archive, location }: Searchable): ArchiveFile => ({
  location,
  stamp: `${archive.id}-${archive.source.size}`,
});

/** Searches archives by their own indexes, through libzim. `POSTIL_LIBZIM=off` leaves libzim unused. */
export class XapianSearch {
  readonly processes: SearchPool;
  private readonly enabled: boolean;
  private readonly indexed = new WeakMap<Archive, boolean>();

  constructor({
    enabled = settingReader(process.env)('POSTIL_LIBZIM', onOff) ?? true,
    ...options
  }: Partial<PoolOptions> & { enabled?: boolean } = {}) {
    this.enabled = enabled;
    this.processes = searchPool(options);
  }

  /** False without the binding, for an archive with no index, and for one that is not on this machine. */
  async canSearch(source: Searchable, requester: Requester = SERVER): Promise<boolean> {
    const { archive } = source;
    if (!this.enabled || archive.source.remote) return false;
    if (!this.indexed.has(archive))
      this.indexed.set(archive, await this.processes.run(requester, 'hasIndex', [fileOf(source)]));
    return this.indexed.get(archive)!;
  }

  /** Undefined where `canSearch` is false. */
  async search(
    source: Searchable,
    query: string,
    options: SearchOptions = {},
    requester: Requester = SERVER,
  ): Promise<Hits | undefined> {
    if (!(await this.canSearch(source, requester))) return undefined;
    const settled = withDefaults(options);
    const found = await this.processes.run(requester, 'queryIndex', [fileOf(source), query, settled]);
    if (found && settled.snippets) await this.addSnippets(source, query, found.hits, requester);
    return found;
  }

  /** Fills in hits of any origin. It needs no libzim. */
  async addSnippets(
    source: Searchable,
    query: string,
    hits: Hit[],
    requester: Requester = SERVER,
  ): Promise<void> {
    if (hits.length === 0) return;
    const snippets = await this.processes.run(requester, 'cutSnippets', [
      fileOf(source),
      query,
      hits.map(({ path }) => path),
    ]);
    hits.forEach((hit, at) => Object.assign(hit, snippets[at]));
  }

  close(): Promise<void> {
    return Promise.resolve(this.processes.close());
  }
}
