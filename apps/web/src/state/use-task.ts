import { useCallback, useEffect, useState } from 'react';
import { translateMessage } from '../i18n';

export const messageOf = (error: unknown): string =>
  translateMessage(error instanceof Error ? error.message : String(error));

export interface Task {
  busy: boolean;
  error?: string;
  run(work: () => Promise<unknown>): void;
}

/** Something the user starts and waits for. */
export function useTask(): Task {
  const [state, setState] = useState<Omit<Task, 'run'>>({ busy: false });
  const run = useCallback((work: () => Promise<unknown>) => {
    setState({ busy: true });
    work().then(
      () => setState({ busy: false }),
      (error: unknown) => setState({ busy: false, error: messageOf(error) }),
    );
  }, []);
  return { ...state, run };
}

export interface Loaded<T> {
  value?: T;
  error?: unknown;
  reload(): void;
}

/** Calls `load` whenever it changes, and again when the network returns after a failure. */
export function useLoaded<T>(load: () => Promise<T>): Loaded<T> {
  const [state, setState] = useState<{ from?: typeof load; value?: T; error?: unknown }>({});
  const [attempt, setAttempt] = useState(0);
  const reload = useCallback(() => setAttempt((count) => count + 1), []);
  useEffect(() => {
    let current = true;
    load().then(
      (value) => current && setState({ from: load, value }),
      (error: unknown) => {
        if (!current) return;
        setState({ from: load, error });
        addEventListener('online', reload);
      },
    );
    return () => {
      current = false;
      removeEventListener('online', reload);
    };
  }, [load, attempt, reload]);
  return state.from === load ? { value: state.value, error: state.error, reload } : { reload };
}
