export interface FindQuery {
  /** Any of these is a match: the phrase that was typed, or the words of a search hit. None puts the lights out. */
  terms: string[];
  wholeWords?: boolean;
}

export interface FindRequest extends FindQuery {
  /**
   * The match to single out. A number counts from 0, or back from -1, and wraps round. `nearest` is the first from
   * the top of the view on. `near` is the first in the passage that those words, a hit's snippet, were cut from.
   */
  current: number | 'nearest' | { near: string };
  /** Lights the matches, but leaves the view where it is. */
  stay?: boolean;
}

/** Of all that the view shows: a page, a chapter, or a whole PDF. */
export interface FindResult {
  count: number;
  /** From 0; -1 when there is no match. */
  current: number;
  /** The words round the current match, for a screen reader. */
  context: string;
}
