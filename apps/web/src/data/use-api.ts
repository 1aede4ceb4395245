import { useCallback } from 'react';
import { type Loaded, type LoadOptions, useLoaded } from '../lib/use-loaded';
import { useProfile } from './session/profile';

/** The server's answer to a GET by the current user. With no route, nothing is asked. */
export function useApi<Reply>(route: string | undefined, options?: LoadOptions<Reply>): Loaded<Reply> {
  const { api } = useProfile();
  const load = useCallback(() => api.get<Reply>(route!), [api, route]);
  return useLoaded(route === undefined ? undefined : load, options);
}
