import {
  type Excerpt,
  type Hit,
  listHits,
  mergeHits,
  openOwnIndex,
  readHits,
  type Searchable,
  type SearchPool,
  type Wanted,
} from '@postil/search/node';
import { openArchive } from '@postil/zim/node';
import { printable } from '../output';

export type Found = Hit & { from: Searchable };

/** Searches the archives as one list. Among several, one that fails is named and left out. */
export class SearchedArchives {
  readonly sources = new Set<Searchable>();
  private readonly said = new Set<string>();

  constructor(
    private readonly processes: SearchPool,
    private readonly locations: string[],
    private readonly readsArticles: boolean,
  ) {}

  async open(): Promise<void> {
    for (const location of this.locations)
      await openArchive(location).then((archive) => this.sources.add({ location, archive }), this.passOver);
  }

  async list(query: string, wanted: Wanted): Promise<{ total: number; hits: Found[] }> {
    const lists: Found[][] = [];
    let total = 0;
    for (const from of this.sources) {
      try {
        const name = from.archive.source.name;
        const hasIndex = (await openOwnIndex(from.archive)) !== undefined;
        if (!hasIndex && this.readsArticles && process.stderr.isTTY)
          this.say(`${name} has no index, so all of it is read.`);
        const found = await listHits(this.processes, from, query, wanted, this.readsArticles ? Infinity : 0);
        for (const problem of found.unread ?? []) this.say(`Not searched: ${problem}`);
        if (found.partial) this.say(this.whyPartial(name, hasIndex));
        if (found.lacksWords)
          this.say(`The index in ${name} lacks many words of its language, so hits may be missing.`);
        total += found.total;
        lists.push(found.hits.map((hit) => ({ ...hit, from })));
      } catch (error) {
        this.passOver(error as Error);
        this.sources.delete(from);
        await from.archive.close();
      }
    }
    return { total, hits: mergeHits(lists, query, wanted.limit) };
  }

  async read(query: string, hits: Found[]): Promise<Excerpt[]> {
    const excerpts = new Map<Found, Excerpt>();
    for (const from of new Set(hits.map((hit) => hit.from))) {
      const its = hits.filter((hit) => hit.from === from);
      (await readHits(this.processes, from, query, its)).forEach((each, at) => excerpts.set(its[at]!, each));
    }
    return hits.map((hit) => excerpts.get(hit)!);
  }

  private whyPartial(name: string, hasIndex: boolean): string {
    if (this.readsArticles) return `Time ran out before every PDF and EPUB in ${name} was read.`;
    return hasIndex
      ? `With --no-snippets, the PDFs and EPUBs in ${name} are not read.`
      : `${name} has no index, so with --no-snippets only its titles are searched.`;
  }

  private say(text: string): void {
    if (!this.said.has(text)) console.error(printable(text));
    this.said.add(text);
  }

  private readonly passOver = (error: Error): void => {
    if (this.locations.length === 1) throw error;
    this.say(`postil: ${error.message}`);
    process.exitCode = 1;
  };
}
