import type { Target } from '@postil/annotations';
import { fileOf } from '@postil/documents/core';
import { type ReactNode, useEffect, useState } from 'react';
import { useProfile } from '../../data/session/profile';
import { useSeen } from './use-seen';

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

/** A formula that only defines a command is typeset as nothing. */
const isTypeset = (pieces: (string | Element)[], { quote }: Target): boolean =>
  pieces.some((piece) => typeof piece !== 'string') ||
  (quote!.exact.includes('\\') && !pieces.join('').includes('\\'));

interface QuotationProps {
  place: Target;
  dir?: 'auto';
  /** Shown while there is no formula to show. By default, the quote. */
  plain?: string;
}

/** The words of a place's quote, with its formulas typeset once it is in view. */
export function Quotation({ place, dir, plain }: QuotationProps): ReactNode {
  const { pages } = useProfile();
  const isWanted = mayHaveFormulas(place);
  const [isSeen, ref] = useSeen(isWanted);
  const [shown, setShown] = useState<{ key: string; pieces: (string | Element)[] }>();
  const { work, path, archiveId, quote } = place;
  // A place is a new object at each change to its note.
  const key = isWanted && isSeen ? JSON.stringify({ work, path, archiveId, quote }) : undefined;
  useEffect(() => {
    if (!key) return;
    const wanted = JSON.parse(key) as Target;
    let isCurrent = true;
    import('./quote-pieces')
      .then(({ quotePieces }) => quotePieces(wanted, pages))
      .then((pieces) => isCurrent && isTypeset(pieces, wanted) && setShown({ key, pieces }))
      .catch(console.warn);
    return () => void (isCurrent = false);
  }, [key, pages]);
  return shown && shown.key === key ? (
    <span
      key="typeset"
      dir={dir}
      className="quotation"
      ref={(span) => span?.replaceChildren(...shown.pieces)}
    />
  ) : (
    <span key="plain" dir={dir} ref={ref}>
      {plain ?? quote?.exact.slice(0, QUOTE_SHOWN)}
    </span>
  );
}
