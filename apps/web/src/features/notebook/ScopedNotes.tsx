import type { Entry, LayerReplica } from '@postil/sync-client';
import { type ReactNode, useEffect, useMemo } from 'react';
import { peopleOf } from '../../data/notes/group-authors';
import { useNoteQuery } from '../../data/notes/use-note-query';
import { useProfile } from '../../data/session/profile';
import { NotebookList } from './NotebookList';
import { useListWindow } from './use-list-window';

interface ScopedNotesProps {
  layer: LayerReplica;
  pages: string[];
  /** Only the notes that this person had a part in. */
  person?: string;
  total: number;
}

/** A live list of a layer's notes on some pages. On a device that lacks them yet, they are fetched first. */
export function ScopedNotes({ layer, pages, person, total }: ScopedNotesProps): ReactNode {
  const { engine, workspace } = useProfile();
  const named = JSON.stringify(pages);
  const question = useMemo(
    () => ({
      views: { all: (entry: Entry) => person === undefined || peopleOf(entry).includes(person) },
      scope: { layer, pages: JSON.parse(named) as string[] },
      isListOnly: true,
    }),
    [layer, named, person],
  );
  useEffect(() => {
    if (workspace.others.progressOf(layer).isComplete) return;
    const fetching = person
      ? engine.notes.fetchAuthor(layer, person)
      : engine.notes.fetchPages(layer, question.scope.pages);
    // They come with the rest in any case.
    fetching.catch(() => undefined);
  }, [engine, workspace, layer, person, question]);
  const { limit, pinned, showMore, pin } = useListWindow();
  const [{ notes }] = useNoteQuery(question, { view: 'all', limit, pinned });
  return <NotebookList notes={notes} total={total} onMore={showMore} onEdit={pin} />;
}
