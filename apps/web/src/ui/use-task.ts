import { retryDelay } from '@postil/network';
import { UnreachableError } from '@postil/sync-client';
import { useCallback, useEffect, useRef, useState } from 'react';
import { t, translateMessage } from '../i18n';
import { markAction } from '../lib/double-click';

/** As Chromium and Firefox, Safari, and Vite word it. */
const CODE_DID_NOT_LOAD = /dynamically imported module|module script failed|Unable to preload CSS/;

export function messageOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return CODE_DID_NOT_LOAD.test(message)
    ? t('Part of the app could not be loaded. Check the connection, and load the page again.')
    : translateMessage(message);
}

export interface Task {
  busy: boolean;
  error?: string;
  run(work: () => Promise<unknown>): void;
}

/** Something the user starts and waits for. */
export function useTask(): Task {
  const [state, setState] = useState<Omit<Task, 'run'>>({ busy: false });
  const run = useCallback((work: () => Promise<unknown>) => {
    markAction();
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

/** Calls `load` whenever it changes, and after a failure again when the network or the server may be back. */
export function useLoaded<T>(load: () => Promise<T>): Loaded<T> {
  const [state, setState] = useState<{ from?: typeof load; value?: T; error?: unknown }>({});
  const [attempt, setAttempt] = useState(0);
  const reload = useCallback(() => setAttempt((count) => count + 1), []);
  const failures = useRef(0);
  useEffect(() => void (failures.current = 0), [load, state.value]);
  useEffect(() => {
    let current = true;
    let retry: number | undefined;
    load().then(
      (value) => current && setState({ from: load, value }),
      (error: unknown) => {
        if (!current) return;
        setState({ from: load, error });
        addEventListener('online', reload);
        if (error instanceof UnreachableError)
          retry = window.setTimeout(reload, retryDelay(++failures.current));
      },
    );
    return () => {
      current = false;
      clearTimeout(retry);
      removeEventListener('online', reload);
    };
  }, [load, attempt, reload]);
  return state.from === load ? { value: state.value, error: state.error, reload } : { reload };
}
