import type { InferenceStatus } from '@postil/api-schema';
import { useCallback } from 'react';
import { useProfile } from '../../data/session/profile';
import { type Loaded, useLoaded } from '../../lib/use-loaded';

/** What the server offers this user. Null for a guest, to whom it offers nothing. */
export function useInferenceStatus(): Loaded<InferenceStatus | null> {
  const { account, api } = useProfile();
  return useLoaded(
    useCallback(
      () => (account ? api.get<InferenceStatus>('api/inference') : Promise.resolve(null)),
      [account, api],
    ),
  );
}
