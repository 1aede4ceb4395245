import { useEffect } from 'react';
import { createStore, useStore } from '../../../lib/store';

// Cards, filters and the strip are not in the first load. They do not come through `lazy`, which would hold a new
// note's editor back for a moment even when the code is at hand, and so lose the first letters that are typed.

type MarginParts = typeof import('./margin-parts');

const code = createStore<{ parts?: MarginParts; error?: unknown }>({});

export function loadMarginCode(): void {
  if (code.get().parts) return;
  import('./margin-parts').then(
    (parts) => code.get().parts ?? code.set({ parts }),
    (error: unknown) => code.set({ error }),
  );
}

export function useMarginCode(isNeeded: boolean): { parts?: MarginParts; error?: unknown } {
  useEffect(() => void (isNeeded && loadMarginCode()), [isNeeded]);
  return useStore(code);
}
