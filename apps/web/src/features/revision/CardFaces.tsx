import './revision.css';
import { type Card, passageRuns, type Target } from '@postil/annotations';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { hrefOfPlace } from '../../data/addresses/place-address';
import { sourceOf } from '../../data/cards/card-actions';
import { pageName } from '../../data/notes/entries';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { formatFacts } from '../../i18n/format';
import { Quotation } from '../notes';

/** Some of a place's passage, with its formulas typeset. */
export function Words({ text, place }: { text: string; place: Target }): ReactNode {
  if (!/\\|\$\$/.test(text)) return text;
  const quote = { prefix: '', exact: text, suffix: '', tex: place.quote?.tex && text };
  return <Quotation place={{ ...place, quote }} plain={text} />;
}

/** While the blanks are closed, their words are not in the page, and their width gives nothing away. */
export function CardPassage({ card, isOpen }: { card: Card; isOpen: boolean }): ReactNode {
  return (
    <p className="card-passage" dir="auto">
      {passageRuns(card).map(({ text, isBlank }, at) =>
        !isBlank ? (
          <Words key={at} text={text} place={card.place} />
        ) : isOpen ? (
          <mark key={at}>
            <Words text={text} place={card.place} />
          </mark>
        ) : (
          <span key={at} className="blank" role="img" aria-label={t('hidden words')} />
        ),
      )}
    </p>
  );
}

/** Opens the note that the card was made from. */
export function CardSource({ card }: { card: Card }): ReactNode {
  const { place, key } = sourceOf(useProfile().workspace, card);
  const page = place.pageLabel ?? place.page;
  return (
    <Link className="card-source" href={hrefOfPlace(place, key)} title={t('Open at this passage')}>
      <bdi>
        {formatFacts([pageName(place), page !== undefined && t('p. {number}', { number: String(page) })])}
      </bdi>
    </Link>
  );
}
