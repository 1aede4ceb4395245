import { useCallback, useState } from 'react';

const NONE: ReadonlySet<string> = new Set();

/**
 * The keys of the notes that were opened for editing since the search last changed. They stay in the list, or
 * deleting the word that was searched for would close the editor in mid-sentence.
 */
export function useEdited(query: string): [ReadonlySet<string>, (key: string) => void] {
  const [state, setState] = useState({ query, keys: NONE });
  if (state.query !== query) setState({ query, keys: NONE });
  const add = useCallback(
    (key: string) => setState((now) => ({ ...now, keys: new Set(now.keys).add(key) })),
    [],
  );
  return [state.keys, add];
}
