import type { Pin } from '@postil/api-schema';
import { editionToOpen } from '@postil/catalogue/opening';
import type { ApiClient } from '@postil/sync-client';
import { useEffect } from 'react';
import { useStore } from '../../lib/store';
import { useProfile } from '../session/profile';
import { editionsOf, isOnDevice } from './catalog';
import { pinsOf } from './pins';

const remember = (layerId: string, { archive }: Pin): void =>
  pinsOf().set({ ...pinsOf().get(), [layerId]: archive });

export const refreshPin = (api: ApiClient, layerId: string): Promise<void> =>
  api.get<Pin>(`api/layers/${layerId}/pin`).then(
    (pin) => remember(layerId, pin),
    () => {},
  );

export const setPin = async (api: ApiClient, layerId: string, archive: string | null): Promise<void> =>
  remember(layerId, await api.send<Pin>('PUT', `api/layers/${layerId}/pin`, { archive }));

/** For a screen that calls `groupEdition`, and must follow it. */
export const usePins = (): unknown => useStore(pinsOf());

/** The name of a group's pinned edition, kept up to date. */
export function usePin(layerId: string): string | undefined {
  const { api, account } = useProfile();
  useEffect(() => void (account && refreshPin(api, layerId)), [api, account, layerId]);
  return useStore(pinsOf())[layerId] ?? undefined;
}

/** The name of the edition that a group reads: the one that it has pinned, or else the library's. */
export function groupEdition(layerId: string, work: string): string | undefined {
  return editionToOpen(editionsOf(work), { isOnDevice, pinned: pinsOf().get()[layerId] ?? undefined })?.name;
}
