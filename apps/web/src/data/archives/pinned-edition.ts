import type { Pin } from '@postil/api-schema';
import type { ApiClient } from '@postil/sync-client';
import { useEffect } from 'react';
import { savedStore } from '../../lib/saved-store';
import { useStore } from '../../lib/store';
import { useProfile } from '../session/profile';
import { findArchive, knownArchives } from './catalog';

/** Each group's pinned edition as last seen, so that it also opens offline. */
const pins = savedStore<Record<string, string | null>>('pins', {});

const remember = (layerId: string, { archive }: Pin): void => pins.set({ ...pins.get(), [layerId]: archive });

export const refreshPin = (api: ApiClient, layerId: string): Promise<void> =>
  api.get<Pin>(`api/layers/${layerId}/pin`).then(
    (pin) => remember(layerId, pin),
    () => {},
  );

export const setPin = async (api: ApiClient, layerId: string, archive: string | null): Promise<void> =>
  remember(layerId, await api.send<Pin>('PUT', `api/layers/${layerId}/pin`, { archive }));

/** For a screen that calls `groupEdition`, and must follow it. */
export const usePins = (): unknown => useStore(pins);

/** The name of a group's pinned edition, kept up to date. */
export function usePin(layerId: string): string | undefined {
  const { api, account } = useProfile();
  useEffect(() => void (account && refreshPin(api, layerId)), [api, account, layerId]);
  return useStore(pins)[layerId] ?? undefined;
}

/** The name of the edition that a group reads: the one that it has pinned, or else the library's. */
export function groupEdition(layerId: string, work: string): string | undefined {
  const archives = knownArchives();
  return (archives.find(({ name }) => name === pins.get()[layerId]) ?? findArchive(archives, work))?.name;
}
