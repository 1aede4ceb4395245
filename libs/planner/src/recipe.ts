import type { Item, PackProfile } from '@postil/zim';
import type { PackSource } from './pack-source';
import { findTopics } from './request/topics';
import { shelvedFiles } from './select/books';
import type { Seed } from './select/growth';

export const OPTION_IDS = ['requested', 'text', 'deep', 'illustrated', 'slice'] as const;
export type OptionId = (typeof OPTION_IDS)[number];

export interface PackRequest {
  budgetBytes: number;
  profile: PackProfile;
  /** Leave room for a search index. */
  index?: boolean;
  /** Go on without the topics that the archive lacks, as a new edition may. */
  skipUnknown?: boolean;
}

/** One way to meet a request. */
export interface Choice extends PackRequest {
  option: OptionId;
}

/** All that is needed to write a planned option, or to go on with it later. */
export interface Recipe extends Choice {
  /** How many pages to take, in order of relevance. */
  maxPages: number;
  /** The indexes of those among them that are passed over for their size. */
  passed?: number[];
  /** More room would have given more pages. */
  cut: boolean;
  /** `indexBytes` is the room that is kept for a search index. */
  expected: { articles: number; diskBytes: number; indexBytes: number; transferBytes?: number };
}

/** How an option departs from the request. */
export function reachOf({ option, profile }: Choice): Pick<PackProfile, 'depth' | 'media'> {
  const { depth, media } = profile;
  if (option === 'requested') return { depth, media };
  if (option === 'illustrated') return { depth: Math.max(0, depth - 1), media: 'all' };
  return { depth: option === 'deep' ? depth + 1 : depth, media: 'none' };
}

export const meansEverything = ({ topics, pages, everything }: PackProfile): boolean =>
  everything || topics.length + pages.length === 0;

export function labelOf(choice: Choice): string {
  const { depth, media } = reachOf(choice);
  const withMedia = media === 'all' ? 'with media' : 'text only';
  if (choice.option === 'slice') return 'A thin slice of everything, text only';
  if (meansEverything(choice.profile)) return `The whole archive, ${withMedia}`;
  const shallower = depth < choice.profile.depth ? 'Shallower' : 'Illustrated';
  const kind = { requested: 'As requested', text: 'Without media', deep: 'Deeper', illustrated: shallower };
  return `${kind[choice.option]}: depth ${depth}, ${withMedia}`;
}

export type Named = Map<string, Item[]>;

export const findNamed = ({ documents }: PackSource, { profile, skipUnknown }: PackRequest): Promise<Named> =>
  findTopics(documents, [...profile.topics, ...profile.pages], skipUnknown);

const MAX_SKIPPED_NAMED = 10;

export function notesOnSkipped({ profile }: PackRequest, named: Named): string[] {
  const skipped = [...profile.topics, ...profile.pages].filter((name) => !named.has(name));
  const listed = skipped.slice(0, MAX_SKIPPED_NAMED).map((name) => `"${name}"`);
  const more = skipped.length > listed.length ? ` and ${skipped.length - listed.length} more` : '';
  return skipped.length > 0 ? [`Not in this archive, and so left out: ${listed.join(', ')}${more}.`] : [];
}

export async function seedOf(
  { archive, documents }: PackSource,
  choice: Choice,
  named: Named,
): Promise<Seed> {
  const [topics, pages] = [choice.profile.topics, choice.profile.pages].map((names) =>
    names.flatMap((name) => named.get(name) ?? []),
  ) as [Item[], Item[]];
  if (choice.option !== 'slice' && !meansEverything(choice.profile)) {
    return { topics, pages, depth: reachOf(choice).depth, spread: false };
  }
  // The main page's links are the archive's own idea of what matters most.
  const main = await archive.mainItem();
  const files = (): Promise<Item[]> => shelvedFiles(documents, reachOf(choice).media);
  return { topics: main ? [main] : [], pages: [...topics, ...pages], depth: 1, spread: true, files };
}
