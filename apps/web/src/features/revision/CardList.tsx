import { type Card, daysUntilDue, passageOfCard, stageOf } from '@postil/annotations';
import { foldText } from '@postil/zim/text';
import { Pencil, Trash2 } from 'lucide-react';
import { type ReactNode, useMemo, useState } from 'react';
import { deleteCard } from '../../data/cards/card-actions';
import { inBookOrder } from '../../data/notes/listed-notes';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { useEntryState, usePlace } from '../../lib/use-kept-place';
import { Button, IconButton } from '../../ui/Button';
import { toast } from '../../ui/notify';
import { focusScreenHeading } from '../../ui/Screen';
import { NoteText } from '../notes';
import { EditCardDialog } from './CardDialog';
import { CardPassage, CardSource } from './CardFaces';

const AT_ONCE = 40;
/** Fewer than these are found by eye. */
const WORTH_A_SEARCH = 10;

const inCardOrder = (a: Card, b: Card): number =>
  inBookOrder(a.place, b.place) ||
  stageOf(a.place) - stageOf(b.place) ||
  (a.place.position ?? -1) - (b.place.position ?? -1) ||
  (a.id < b.id ? -1 : 1);

function matching(cards: Card[], query: string): Card[] {
  const words = foldText(query).split(/\s+/).filter(Boolean);
  if (words.length === 0) return cards;
  return cards.filter((card) => {
    const text = foldText(
      [card.question, card.answer, passageOfCard(card), card.place.title, ...card.tags].join('\n'),
    );
    return words.every((word) => text.includes(word));
  });
}

function DueBadge({ card }: { card: Card }): ReactNode {
  const days = daysUntilDue(card, Date.now());
  return days === 0 ? (
    <span className="badge action">{t('Today')}</span>
  ) : (
    <span className="badge">{t('{days, plural, one {In # day} other {In # days}}', { days })}</span>
  );
}

export function CardList({ cards }: { cards: Card[] }): ReactNode {
  const profile = useProfile();
  const [query, setQuery] = useState('');
  const [limit, setLimit] = useEntryState('cards', AT_ONCE);
  const [editedId, setEditedId] = useState<string>();
  const sorted = useMemo(() => [...cards].sort(inCardOrder), [cards]);
  const found = matching(sorted, query);
  const edited = cards.find(({ id }) => id === editedId);
  usePlace(true);

  function remove(card: Card): void {
    focusScreenHeading();
    toast(t('Card deleted'), { label: t('Undo'), run: deleteCard(profile, card) });
  }

  return (
    <section className="stack">
      <h2>{t('{count, plural, one {Your # card} other {Your # cards}}', { count: cards.length })}</h2>
      {(cards.length >= WORTH_A_SEARCH || query) && (
        <input
          type="search"
          className="input"
          dir="auto"
          aria-label={t('Search your cards')}
          placeholder={t('Search your cards')}
          value={query}
          onChange={(event) => setQuery(event.target.value)}
        />
      )}
      {found.length === 0 && <p className="muted">{t('No card matches')}</p>}
      <ul className="stack card-list">
        {found.slice(0, limit).map((card) => (
          <li key={card.id} className="panel">
            {card.blanks.length > 0 ? (
              <CardPassage card={card} isOpen={false} />
            ) : (
              <NoteText text={card.question} />
            )}
            <div className="row">
              <DueBadge card={card} />
              <CardSource card={card} />
              <IconButton icon={Pencil} label={t('Edit')} onClick={() => setEditedId(card.id)} />
              <IconButton icon={Trash2} label={t('Delete')} onClick={() => remove(card)} />
            </div>
          </li>
        ))}
      </ul>
      {found.length > limit && (
        <Button onClick={() => setLimit(limit + AT_ONCE)}>
          {t('Show more ({count, number} left)', { count: found.length - limit })}
        </Button>
      )}
      {edited && <EditCardDialog card={edited} onClose={() => setEditedId(undefined)} />}
    </section>
  );
}
