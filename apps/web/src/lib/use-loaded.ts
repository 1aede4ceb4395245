import { useCallback, useEffect, useState } from 'react';
import { keepLoading, type Load, type Schedule } from './keep-loading';

export interface Loaded<T> {
  value?: T;
  error?: unknown;
  reload(): void;
}

export interface LoadOptions<T> extends Schedule<T> {
  /** The last value stays while the next loads or fails. The screen must then show `error` beside it. */
  keepLast?: boolean;
}

/** The `afterMs` of whatever follows typing. */
export const TYPING_PAUSE_MS = 150;

const NOTHING = {};

/**
 * What `load` gives, asked anew whenever `load` changes; with none, nothing is asked. There is no cache: an answer
 * lives only as long as the component, so the next screen or the next person never sees it.
 */
export function useLoaded<T>(
  load: Load<T> | undefined,
  { keepLast, ...schedule }: LoadOptions<T> = {},
): Loaded<T> & { isLoading: boolean } {
  const [last, setLast] = useState<{ load?: Load<T>; attempt?: number; value?: T; error?: unknown }>(NOTHING);
  const [attempt, setAttempt] = useState(0);
  const reload = useCallback(() => setAttempt((count) => count + 1), []);
  useEffect(() => {
    if (!load) return setLast(NOTHING);
    return keepLoading(load, schedule, (outcome) =>
      setLast(({ value }) => ({ load, attempt, ...(keepLast && { value }), ...outcome })),
    );
    // eslint-disable-next-line react-hooks/exhaustive-deps -- the options are read as each load starts
  }, [load, attempt]);
  const isLoading = !!load && (last.load !== load || last.attempt !== attempt);
  const isShown = load && (keepLast || last.load === load);
  return isShown ? { value: last.value, error: last.error, isLoading, reload } : { isLoading, reload };
}
