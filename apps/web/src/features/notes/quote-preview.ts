import type { Target } from '@postil/annotations';
import { fileOf } from '@postil/documents/core';

/** More than any card shows, and less than would slow a list. */
export const QUOTE_SHOWN = 600;

/** In an EPUB a formula may be a picture, which leaves no trace in the quote. */
export const mayHaveFormulas = ({ quote, path }: Target): boolean =>
  !!quote &&
  (!!quote.tex ||
    fileOf(path) !== path ||
    /[\\$]/.test(
      quote.prefix.slice(-QUOTE_SHOWN) +
        quote.exact.slice(0, QUOTE_SHOWN) +
        quote.suffix.slice(0, QUOTE_SHOWN),
    ));
