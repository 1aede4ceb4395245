import { useEffect, useMemo, useRef } from 'react';
import { useStore } from '../../lib/store';
import { useProfile } from '../session/profile';
import { type Answer, NoteQuery, type Question, type Window } from './note-query';

/** A new `question` starts a new query. The last answer stays until that has one, so the list does not blink. */
export function useNoteQuery<View extends string>(
  question: Question<View>,
  { view, limit, pinned }: Window<View>,
): [Answer<View> & { isStale?: boolean }, NoteQuery<View>] {
  const { workspace } = useProfile();
  const query = useMemo(() => new NoteQuery(workspace, question), [workspace, question]);
  const empty = useMemo(() => query.answer.get(), [query]);
  useEffect(() => query.start(), [query]);
  useEffect(() => query.show({ view, limit, pinned }), [query, view, limit, pinned]);
  const answer = useStore(query.answer);
  const last = useRef(answer);
  if (answer !== empty) last.current = answer;
  return [answer === empty ? { ...last.current, isDone: false, isStale: true } : answer, query];
}
