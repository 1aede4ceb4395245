/** A passage by its own words and those round it: the W3C TextQuoteSelector. */
export interface Quote {
  exact: string;
  prefix: string;
  suffix: string;
  /** How closely, from 0 to 1, another passage matched when this was marked. A later match must do better. */
  lookAlike?: number;
  /** For showing only: the words with each formula whole, and the page's macros written out. Absent where they have none. */
  tex?: string;
}

/** Offsets into an article's text, in UTF-16 code units. */
export interface Span {
  start: number;
  end: number;
}

/** A quote and the offset at which it began in the text that it was taken from. */
export interface Passage {
  quote: Quote;
  position: number;
}
