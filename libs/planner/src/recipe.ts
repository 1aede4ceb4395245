import type { Item, PackProfile } from '@postil/zim';
import type { PackSource } from './pack-source';
import { findTopics } from './request/topics';
import type { Seed } from './select/growth';

export const OPTION_IDS = ['requested', 'text', 'deep', 'illustrated', 'slice'] as const;
export type OptionId = (typeof OPTION_IDS)[number];

export interface PackRequest {
  budgetBytes: number;
  profile: PackProfile;
  /** Leave room for a search index. */
  index?: boolean;
}

/** One way to meet a request. */
export interface Choice extends PackRequest {
  option: OptionId;
}

/** All that is needed to write a planned option, or to go on with it later. */
export interface Recipe extends Choice {
  /** How many pages to take, in order of relevance. */
  maxPages: number;
  expected: { articles: number; diskBytes: number; indexBytes: number };
}

/** How an option departs from the request. */
export function reachOf({ option, profile }: Choice): Pick<PackProfile, 'depth' | 'media'> {
  const { depth, media } = profile;
  if (option === 'requested') return { depth, media };
  if (option === 'illustrated') return { depth: Math.max(0, depth - 1), media: 'all' };
  return { depth: option === 'deep' ? depth + 1 : depth, media: 'none' };
}

const namesNothing = ({ topics, pages }: PackProfile): boolean => topics.length + pages.length === 0;

export function labelOf(choice: Choice): string {
  const { depth, media } = reachOf(choice);
  const withMedia = media === 'all' ? 'with media' : 'text only';
  if (choice.option === 'slice') return 'A thin slice of everything, text only';
  if (namesNothing(choice.profile)) return `The whole archive, ${withMedia}`;
  const shallower = depth < choice.profile.depth ? 'Shallower' : 'Illustrated';
  const kind = { requested: 'As requested', text: 'Without media', deep: 'Deeper', illustrated: shallower };
  return `${kind[choice.option]}: depth ${depth}, ${withMedia}`;
}

export type Named = Map<string, Item>;

export const findNamed = ({ archive }: PackSource, { topics, pages }: PackProfile): Promise<Named> =>
  findTopics(archive, [...topics, ...pages]);

export async function seedOf({ archive }: PackSource, choice: Choice, named: Named): Promise<Seed> {
  const [topics, pages] = [choice.profile.topics, choice.profile.pages].map((names) =>
    names.map((name) => named.get(name)!),
  ) as [Item[], Item[]];
  if (choice.option !== 'slice' && !namesNothing(choice.profile)) {
    return { topics, pages, depth: reachOf(choice).depth, spread: false };
  }
  // The main page's links are the archive's own idea of what matters most.
  const main = await archive.mainItem();
  return { topics: main ? [main] : [], pages: [...topics, ...pages], depth: 1, spread: true };
}
