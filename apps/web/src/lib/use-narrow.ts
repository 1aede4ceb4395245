import { useSyncExternalStore } from 'react';

/** As in the style sheets: too narrow for a margin beside the text. */
const narrow = matchMedia('(max-width: 799px)');

function subscribe(listener: () => void): () => void {
  narrow.addEventListener('change', listener);
  return () => narrow.removeEventListener('change', listener);
}

export const isNarrow = (): boolean => narrow.matches;

export const useIsNarrow = (): boolean => useSyncExternalStore(subscribe, isNarrow);
