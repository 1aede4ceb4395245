import { type Card, type Grade, GRADES, MINUTES_A_DAY, passageOfCard } from '@postil/annotations';
import { Pencil, Undo2 } from 'lucide-react';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { gradeCard } from '../../data/cards/card-actions';
import { nextCard, nextReview } from '../../data/cards/schedule';
import { useProfile } from '../../data/session/profile';
import { msg, t } from '../../i18n';
import { formatNumber } from '../../i18n/format';
import { markAction } from '../../lib/double-click';
import { Button } from '../../ui/Button';
import { singleKeysOn } from '../../ui/keys';
import { Meter } from '../../ui/Meter';
import { NoteText } from '../notes';
import { EditCardDialog } from './CardDialog';
import { CardPassage, CardSource, Words } from './CardFaces';

const GRADE_NAMES: Record<Grade, string> = {
  1: msg('Again##I forgot'),
  2: msg('Hard'),
  3: msg('Good'),
  4: msg('Easy'),
};

const formatWait = (minutes: number): string =>
  minutes < MINUTES_A_DAY
    ? formatNumber(minutes, { style: 'unit', unit: 'minute' })
    : formatNumber(Math.floor(minutes / MINUTES_A_DAY), { style: 'unit', unit: 'day', unitDisplay: 'long' });

/** A card stays on the screen until it gains a review, whatever else falls due or arrives. */
const showingOf = ({ id, reviews }: Card): string => `${id}/${reviews.length}`;

interface ReviewSessionProps {
  due: Card[];
  /** Shown when no card is left. */
  children: ReactNode;
}

export function ReviewSession({ due, children }: ReviewSessionProps): ReactNode {
  const profile = useProfile();
  const [showing, setShowing] = useState<string>();
  const [graded, setGraded] = useState<{ card: Card; undo(): void }[]>([]);
  const [isEditing, setEditing] = useState(false);
  const card = due.find((each) => showingOf(each) === showing) ?? nextCard(due, Date.now());
  if ((card && showingOf(card)) !== showing) setShowing(card && showingOf(card));
  const left = new Set(due.map(({ id }) => id));
  const done = new Set(graded.map((each) => each.card.id).filter((id) => !left.has(id))).size;
  const status = t('{count, plural, one {# card left} other {# cards left}}', { count: due.length });

  function undo(): void {
    const last = graded.at(-1)!;
    last.undo();
    setGraded(graded.slice(0, -1));
    setShowing(showingOf(last.card));
  }

  return (
    <>
      {card ? (
        <>
          <div className="review-progress">
            <Meter isProgress label={status} fraction={done / (done + due.length)} />
            <p className="muted small">{status}</p>
          </div>
          <ReviewedCard
            key={showingOf(card)}
            card={card}
            onGrade={(grade) => setGraded([...graded, { card, undo: gradeCard(profile, card, grade) }])}
          />
        </>
      ) : (
        children
      )}
      <div className="row review-tools">
        {graded.length > 0 && (
          <Button look="quiet" icon={Undo2} className="directional-icon" onClick={undo}>
            {t('Undo')}
          </Button>
        )}
        {card && (
          <Button look="quiet" icon={Pencil} onClick={() => setEditing(true)}>
            {t('Edit')}
          </Button>
        )}
      </div>
      {isEditing && card && <EditCardDialog key={card.id} card={card} onClose={() => setEditing(false)} />}
    </>
  );
}

function ReviewedCard({ card, onGrade }: { card: Card; onGrade(grade: Grade): void }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const face = useRef<HTMLDivElement>(null);
  const hidesWords = card.blanks.length > 0;
  const passage = passageOfCard(card);
  // The pressed button is gone. A screen reader reads on from here, and the keys work.
  useEffect(() => face.current?.focus(), [isOpen]);

  function open(): void {
    // The grades appear under the pointer, and a double click must not choose one.
    markAction();
    setOpen(true);
  }

  return (
    <div
      className="stack review"
      onKeyDown={(event) => {
        if (event.repeat || event.ctrlKey || event.metaKey || event.altKey) return;
        const grade = GRADES.find((each) => event.key === String(each) || event.code === `Digit${each}`);
        if (isOpen && grade && singleKeysOn.get()) onGrade(grade);
        else if (!isOpen && event.target === face.current && [' ', 'Enter'].includes(event.key)) open();
        else return;
        event.preventDefault();
      }}
    >
      <div className="panel stack review-card">
        <div
          ref={hidesWords || !isOpen ? face : undefined}
          key={String(isOpen)}
          className="card-face"
          tabIndex={-1}
        >
          {hidesWords ? <CardPassage card={card} isOpen={isOpen} /> : <NoteText text={card.question} />}
        </div>
        {isOpen && (
          <div ref={hidesWords ? undefined : face} className="stack card-back" tabIndex={-1}>
            <NoteText text={card.answer} />
            {!hidesWords && passage && (
              <p className="card-quote" dir="auto">
                <Words text={passage} place={card.place} />
              </p>
            )}
            <CardSource card={card} />
          </div>
        )}
      </div>
      {isOpen ? (
        <div className="grades" role="group" aria-label={t('How well did you remember?')}>
          {GRADES.map((grade) => (
            <Button
              key={grade}
              look={grade === 3 ? 'primary' : undefined}
              aria-keyshortcuts={String(grade)}
              onClick={() => onGrade(grade)}
            >
              {t(GRADE_NAMES[grade])} <small>{formatWait(nextReview(card, grade, Date.now()).wait)}</small>
            </Button>
          ))}
        </div>
      ) : (
        <div className="grades">
          <Button look="primary" onClick={open}>
            {t('Show the answer')}
          </Button>
        </div>
      )}
    </div>
  );
}
