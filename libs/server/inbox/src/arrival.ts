import type { InboxItem } from '@postil/api-schema';

export type Content = Pick<InboxItem, 'annotation' | 'answers' | 'summary'>;

/** Enough of an item to count it and put it in order. Its content is read only for the page that is asked for. */
export interface Arrival extends Pick<InboxItem, 'id' | 'reason'> {
  /** In milliseconds, by the server's clock. */
  at: number;
  /** Orders those of one moment. */
  order: number;
  /** Changes with the content. */
  version: number | string;
  bytes: number;
  /** The user has met it elsewhere, so it counts as read. */
  isKnown?: boolean;
}

export interface InboxSource {
  arrivals: Arrival[];
  /** Of those among these ids that are this source's. `base` is the server's address. */
  contents(ids: Set<string>, base: string): Promise<[id: string, Content][]>;
}

const SUMMARY_LENGTH = 1000;

export const startOf = (text: string): string =>
  text.length > SUMMARY_LENGTH ? `${text.slice(0, SUMMARY_LENGTH).replace(/\p{Cs}$/u, '')}…` : text;
