import { useCallback } from 'react';
import { useProfile } from '../../data/session/profile';
import { useApi } from '../../data/use-api';
import type { Loaded, LoadOptions } from '../../lib/use-loaded';

export type AdminSend = <Reply = void>(method: string, path: string, body?: object) => Promise<Reply>;

export function useAdminSend(): AdminSend {
  const { api } = useProfile();
  return useCallback((method, path, body) => api.send(method, `api/admin/${path}`, body), [api]);
}

/** A path with those of the values that are not empty as its query. */
export function withQuery(path: string, values: Record<string, string | number | undefined>): string {
  const given = Object.entries(values).flatMap(([key, value]) => (value ? [[key, String(value)]] : []));
  return `${path}?${new URLSearchParams(given)}`;
}

/** For `WhenLoaded`, which keeps the last reply in view while the next loads, and shows a failure above it. */
export const useAdmin = <Reply>(path: string, options?: LoadOptions<Reply>): Loaded<Reply> =>
  useApi(`api/admin/${path}`, { ...options, keepLast: true });
