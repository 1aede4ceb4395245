import { type Card, dayOf, daysUntilDue } from '@postil/annotations';
import { useMemo, useSyncExternalStore } from 'react';
import { useWorkspace, type WorkspaceView } from '../session/profile';

export const cardsIn = ({ layers }: WorkspaceView): Card[] =>
  [...layers.values()].flatMap((layer) => (layer.isPrivate ? [...layer.cards.values()] : []));

function everyMinute(listener: () => void): () => void {
  const timer = setInterval(listener, 60_000);
  return () => clearInterval(timer);
}

/** All of the user's cards, and those that are due today. A tab that is left open notices the next day. */
export function useCards(): { all: Card[]; due: Card[] } {
  const all = useWorkspace(cardsIn);
  const today = useSyncExternalStore(everyMinute, () => dayOf(Date.now()));
  return useMemo(
    () => ({ all, due: all.filter((card) => daysUntilDue(card, Date.now()) === 0) }),
    // eslint-disable-next-line react-hooks/exhaustive-deps -- of the time, only the day counts
    [all, today],
  );
}

export function useCardsDue(): { due: number; total: number } {
  const { all, due } = useCards();
  return { due: due.length, total: all.length };
}
