import type { Item } from '@postil/zim';
import type { Asset } from '../fetch/assets';
import type { IndexCost } from './index-size';

/** What reading a page showed. */
export interface PageFacts {
  item: Item;
  rawBytes: number;
  /** The room that it takes in a pack, without its assets. */
  packedBytes: number;
  assets: Asset[];
  /** Whether `assets` has its pictures too. */
  hasMedia: boolean;
  mentionCount: number;
  /** Set if the pack is to have a search index. */
  index?: IndexCost;
  /** As JSON, which takes a quarter of the memory. */
  links?: string;
}
