import type { FindQuery, FindRequest } from '@postil/reader-frame';
import { createStore } from '../../../lib/store';

export interface Finding {
  /** What stands in the field. */
  text: string;
  query: FindQuery;
  /** It came with a search hit, and nobody has typed since. */
  isHit?: boolean;
  /** Where to go first, if not to the nearest match. */
  start?: Pick<FindRequest, 'current' | 'stay'>;
}

/** Undefined while the bar is closed. */
export const finding = createStore<Finding | undefined>(undefined);

export const phrase = (text: string): Finding => ({ text, query: { terms: text.trim() ? [text] : [] } });
