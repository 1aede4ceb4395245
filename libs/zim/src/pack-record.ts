import { readMetadata } from './metadata';
import type { Archive } from './reader/archive';

export const PACK_RECORD_NAME = 'Postil-Pack';

/** What a reader asked a pack to hold. */
export interface PackProfile {
  /** Titles or categories to grow from. With no topics and no pages, the whole archive is meant. */
  topics: string[];
  /** Further articles, taken as they are. */
  pages: string[];
  /** The whole archive is meant, and the topics and pages only come first. */
  everything?: boolean;
  depth: number;
  media: 'none' | 'all';
  maxArticleBytes?: number;
  maxTransferBytes?: number;
}

/** How a pack was made, so that it can be widened, or made again from a new edition. */
export interface PackRecord {
  version: 1;
  source: { id: string; name: string; work: string; date: string; sizeBytes: number };
  budgetBytes: number;
  option: string;
  profile: PackProfile;
}

const isNames = (value: unknown): boolean =>
  Array.isArray(value) && value.every((name) => typeof name === 'string');

/** Undefined if the archive is not a pack. In a pack, a link that leads to no entry was left out. */
export async function readPackRecord(archive: Archive): Promise<PackRecord | undefined> {
  const text = (await readMetadata(archive))[PACK_RECORD_NAME];
  if (text === undefined) return undefined;
  try {
    const record = JSON.parse(text) as PackRecord;
    const { topics, pages, depth } = record.profile;
    const isWhole = isNames(topics) && isNames(pages) && isNames([record.source.work, record.option]);
    return record.version === 1 && isWhole && Number.isInteger(depth) ? record : undefined;
  } catch {
    return undefined;
  }
}
