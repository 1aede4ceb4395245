import type { Target } from '@postil/annotations';
import { type Run, withWholeFormulas } from '@postil/maths/text';
import { Fragment, type ReactNode } from 'react';
import { Quotation } from './Quotation';

interface ExcerptProps {
  runs: Run[];
  /** The page that it is from, whose macros its formulas need. */
  from: Pick<Target, 'work' | 'path' | 'archiveId'>;
  /** The element round a match. */
  match: 'mark' | 'strong';
}

/** A stretch of a page with its matches marked and its TeX typeset. */
export function Excerpt({ runs, from, match: Match }: ExcerptProps): ReactNode {
  return withWholeFormulas(runs).map(({ text, match }, at) => {
    const Wrapper = match ? Match : Fragment;
    const quote = { prefix: '', exact: text, suffix: '' };
    return (
      <Wrapper key={at}>
        {/\\|\$\$/.test(text) ? <Quotation place={{ ...from, quote }} plain={text} /> : text}
      </Wrapper>
    );
  });
}
