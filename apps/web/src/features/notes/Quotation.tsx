import type { Target } from '@postil/annotations';
import { type ReactNode, useCallback } from 'react';
import { useProfile } from '../../data/session/profile';
import { useLoaded } from '../../lib/use-loaded';
import { mayHaveFormulas, QUOTE_SHOWN } from './quote-preview';
import { useSeen } from './use-seen';

/** The code that typesets is large, so it loads at the first formula. */
export const quotePieces: typeof import('./quote-pieces').quotePieces = async (place, pages) =>
  (await import('./quote-pieces')).quotePieces(place, pages);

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
  const { work, path, archiveId, quote } = place;
  // A place is a new object at each change to its note.
  const key = isWanted && isSeen ? JSON.stringify({ work, path, archiveId, quote }) : undefined;
  const typeset = useCallback(async () => {
    const wanted = JSON.parse(key!) as Target;
    const pieces = await quotePieces(wanted, pages);
    return isTypeset(pieces, wanted) ? pieces : undefined;
  }, [key, pages]);
  const { value: pieces } = useLoaded(key ? typeset : undefined);
  return pieces ? (
    <span key="typeset" dir={dir} className="quotation" ref={(span) => span?.replaceChildren(...pieces)} />
  ) : (
    <span key="plain" dir={dir} ref={ref}>
      {plain ?? quote?.exact.slice(0, QUOTE_SHOWN)}
    </span>
  );
}
