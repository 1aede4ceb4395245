import { useCallback, useEffect, useState } from 'react';
import { useProfile } from '../../data/session/profile';
import type { Loaded } from '../../ui/use-task';

export type AdminSend = <Reply = void>(method: string, path: string, body?: object) => Promise<Reply>;

type AgainMs<Reply> = (reply: Reply) => number | undefined;

const RETRY_MS = 5000;

export function useAdminSend(): AdminSend {
  const { api } = useProfile();
  return useCallback((method, path, body) => api.send(method, `api/admin/${path}`, body), [api]);
}

/** A path with those of the values that are not empty as its query. */
export function withQuery(path: string, values: Record<string, string | number | undefined>): string {
  const given = Object.entries(values).flatMap(([key, value]) => (value ? [[key, String(value)]] : []));
  return `${path}?${new URLSearchParams(given)}`;
}

/**
 * Reads a route, and again after whatever time `againMs` gives for the reply, which must be a stable
 * function. The last reply stays in view while the next loads or fails.
 */
export function usePolled<Reply>(route: string, againMs?: AgainMs<Reply>): Loaded<Reply> {
  const { api } = useProfile();
  const [state, setState] = useState<{ value?: Reply; error?: unknown }>({});
  const [attempt, setAttempt] = useState(0);
  const reload = useCallback(() => setAttempt((count) => count + 1), []);
  useEffect(() => {
    let isCurrent = true;
    let timer: number | undefined;
    const load = async (): Promise<void> => {
      let wait = againMs && RETRY_MS;
      try {
        const value = await api.send<Reply>('GET', route);
        wait = againMs?.(value);
        if (isCurrent) setState({ value });
      } catch (error) {
        if (isCurrent) setState(({ value }) => ({ value, error }));
      }
      if (isCurrent && wait) timer = window.setTimeout(() => void load(), wait);
    };
    void load();
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [api, route, againMs, attempt]);
  return { ...state, reload };
}

export const useAdmin = <Reply>(path: string, againMs?: AgainMs<Reply>): Loaded<Reply> =>
  usePolled(`api/admin/${path}`, againMs);
