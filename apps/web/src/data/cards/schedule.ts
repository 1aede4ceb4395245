import { type Card, dayOf, type Grade, MINUTES_A_DAY, type Review } from '@postil/annotations';
import { createEmptyCard, fsrs } from 'ts-fsrs';

const MINUTE_MS = 60_000;
const DAY_MS = MINUTES_A_DAY * MINUTE_MS;
/** A longer gap than twice the planned one and this may be a clock's fault, and must not send a card away for years. */
const DAYS_OF_GRACE = 7;

const scheduler = fsrs();

/** What to store if the card is given this grade now. It replays the reviews by their gaps, so no date has a say. */
export function nextReview({ reviews }: Card, grade: Grade, now: number): Omit<Review, 'id'> {
  const last = reviews.at(-1);
  const longest = 2 * Math.floor((last?.wait ?? 0) / MINUTES_A_DAY) + DAYS_OF_GRACE;
  const days = last ? Math.min(Math.max(0, dayOf(now) - dayOf(last.at)), longest) : 0;
  const turn = last ? last.turn + 1 : 0;
  let [time, lastTurn] = [0, -1];
  let memory = createEmptyCard(new Date(time));
  for (const review of [...reviews, { turn, grade, days }]) {
    // Two devices that took the same turn both counted their days from the turn before.
    if (review.turn !== lastTurn) time += review.days * DAY_MS;
    lastTurn = review.turn;
    memory = scheduler.next(memory, new Date(time), review.grade).card;
  }
  return { turn, grade, at: now, days, wait: Math.round((memory.due.getTime() - time) / MINUTE_MS) };
}

/**
 * Which of the due cards to show. One that is being learnt comes as soon as its minutes are up, then older cards,
 * then new ones. When nothing else is left, nobody is made to wait for those minutes.
 */
export function nextCard(due: Card[], now: number): Card | undefined {
  const ranked = due.map((card) => {
    const last = card.reviews.at(-1);
    if (!last) return { card, group: 2, time: Date.parse(card.created) || 0 };
    const time = last.at + last.wait * MINUTE_MS;
    if (last.wait >= MINUTES_A_DAY) return { card, group: 1, time };
    // Taking them in turn keeps a card that was just missed from coming twice running.
    return time <= now ? { card, group: 0, time } : { card, group: 3, time: last.at };
  });
  return ranked.sort((a, b) => a.group - b.group || a.time - b.time)[0]?.card;
}
