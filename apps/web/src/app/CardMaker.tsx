import { lazy, type ReactNode, Suspense } from 'react';
import { noteForCard } from '../data/cards/note-for-card';
import { useProfile } from '../data/session/profile';
import { useStore } from '../lib/store';

const NewCardDialog = lazy(async () => ({ default: (await import('./lazy-screens')).NewCardDialog }));

/** Any screen that shows a note can ask for a card. */
export function CardMaker(): ReactNode {
  return (
    useStore(noteForCard(useProfile())) && (
      <Suspense>
        <NewCardDialog />
      </Suspense>
    )
  );
}
