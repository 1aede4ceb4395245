import { TextSet, type WriterCheckpoint } from '@postil/zim';
import type { Asset } from '../fetch/assets';
import { IndexSet } from '../index-set';
import type { Links } from '../select/link-targets';
import { MAX_MENTIONS } from './redirects';

/** What happened since the previous checkpoint. */
interface Changes {
  /** Each page that was dealt with, taken or not, with its links if it grows. */
  pages: [index: number, links: Links | null][];
  owed: Asset[];
  mentions: string[];
  articles: number;
}

export interface PackCheckpoint extends Changes {
  writer: WriterCheckpoint;
  fetchedBytes: number;
}

const noChanges = (): Changes => ({ pages: [], owed: [], mentions: [], articles: 0 });

/** The packer's memory, which can be saved a step at a time and replayed. */
export class PackState {
  /** The pages that were dealt with. */
  readonly pages = new IndexSet();
  /** Media that pages in the pack need, and that are still to be copied. */
  readonly owed = new Map<string, Asset>();
  /** The room promised to `owed`, and what fetching them will take. */
  owedBytes = 0;
  owedTransferBytes = 0;
  readonly mentions = new TextSet();
  articles = 0;
  /** What earlier runs fetched. */
  readonly earlierFetchedBytes: number = 0;
  private changes = noChanges();

  constructor(
    private readonly checkpoints: Iterable<PackCheckpoint>,
    isWritten: (path: string) => boolean,
  ) {
    for (const { pages, owed, mentions, articles, fetchedBytes } of checkpoints) {
      this.earlierFetchedBytes = fetchedBytes;
      for (const [index] of pages) this.pages.add(index);
      for (const asset of owed) if (!isWritten(asset.item.path)) this.owe(asset);
      for (const path of mentions) this.mentions.push(path);
      this.articles += articles;
    }
    this.changes = noChanges();
  }

  /** The links of the growing pages that earlier runs read. They are too many to hold, so they are read anew. */
  *earlierLinks(): Generator<[index: number, links: Links]> {
    for (const { pages } of this.checkpoints)
      for (const [index, links] of pages) if (links) yield [index, links];
  }

  notePage(index: number, links: Links | null): void {
    this.pages.add(index);
    this.changes.pages.push([index, links]);
  }

  noteArticle(mentions: string[]): void {
    this.articles++;
    this.changes.articles++;
    for (const path of mentions) {
      if (this.mentions.length >= MAX_MENTIONS || this.mentions.find(path) !== undefined) continue;
      this.mentions.push(path);
      this.changes.mentions.push(path);
    }
  }

  owe(asset: Asset): void {
    this.owed.set(asset.item.path, asset);
    this.owedBytes += asset.packedBytes;
    this.owedTransferBytes += asset.size ?? 0;
    this.changes.owed.push(asset);
  }

  settle(asset: Asset): void {
    this.owed.delete(asset.item.path);
    this.owedBytes -= asset.packedBytes;
    this.owedTransferBytes -= asset.size ?? 0;
  }

  takeChanges(): Changes {
    const { changes } = this;
    this.changes = noChanges();
    return changes;
  }
}
