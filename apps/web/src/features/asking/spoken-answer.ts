import { quotedOf, withoutFootnoteMarks, withoutReferences } from '@postil/retrieval';
import { useEffect, useRef } from 'react';
import { t } from '../../i18n';
import { announce } from '../../ui/notify';
import { withoutTexSigns } from '../reader';
import type { Exchange } from './conversation';

function inWords({ asked, engine, answer = '', citations = [] }: Exchange): string {
  if (engine !== 'quotations') return withoutReferences(answer).replaceAll('*', '');
  return quotedOf(asked, citations)
    .map(({ title, focus }) =>
      t('From {title}: {quotation}', { title, quotation: withoutFootnoteMarks(focus) }),
    )
    .join(' ');
}

/** Says an answer once, when it is whole. A live region would have its parts read in the order they were drawn. */
export function useSpokenAnswer(exchange: Exchange | undefined): void {
  const awaited = useRef<number>(undefined);
  useEffect(() => {
    if (exchange?.state === 'done' && exchange.id === awaited.current)
      announce(withoutTexSigns(inWords(exchange)));
    awaited.current = exchange?.state === 'answering' ? exchange.id : undefined;
  }, [exchange]);
}
