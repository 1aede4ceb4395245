import { placeOf } from '@postil/annotations';
import type { Entry } from '@postil/sync-client';
import { MessageSquareText } from 'lucide-react';
import { useMemo } from 'react';
import { hrefOfPlace } from '../../data/addresses/place-address';
import { pageName } from '../../data/notes/entries';
import { useNoteQuery } from '../../data/notes/use-note-query';
import { matching } from '../../lib/match';
import type { Command } from '../../ui/commands';

const NOTE_SHOWN = 300;

const labelOf = ({ annotation }: Entry): string =>
  (annotation.note || (placeOf(annotation).quote?.exact ?? '')).slice(0, NOTE_SHOWN);

/** The first few notes that hold the typed words. `isDone` is false while the device is still being searched. */
export function useNoteCommands(typed: string, most: number): { notes: Command[]; isDone: boolean } {
  const question = useMemo(
    () => ({
      views: { found: (entry: Entry) => matching([entry], typed, labelOf).length > 0 },
      isListOnly: true,
    }),
    [typed],
  );
  const [{ notes, isDone }] = useNoteQuery(question, { view: 'found', limit: typed ? most : 0 });
  // The answer to the last keystroke stays until this one has its own.
  const found = typed
    ? matching(
        notes.map(({ entry }) => entry),
        typed,
        labelOf,
      )
    : [];
  return {
    isDone: isDone || !typed,
    notes: found.map((entry) => {
      const place = placeOf(entry.annotation);
      return {
        label: labelOf(entry),
        detail: pageName(place),
        icon: MessageSquareText,
        href: hrefOfPlace(place, entry.key),
      };
    }),
  };
}
