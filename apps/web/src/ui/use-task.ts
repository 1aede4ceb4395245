import { useCallback, useState } from 'react';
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
