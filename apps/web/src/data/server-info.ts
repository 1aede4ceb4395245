import type { ServerInfo } from '@postil/api-schema';
import { DEFAULT_SYNC_LIMITS } from '@postil/sync-protocol';
import { SERVER_URL } from '../lib/location';
import { savedStore } from '../lib/saved-store';
import { type Loaded, useLoaded } from '../lib/use-loaded';
import { publicApi } from './session/account';

export type Limits = NonNullable<ServerInfo['limits']>;

/** Bad Wi-Fi neither answers nor fails, and work on the device should not wait long for it. */
const LIMITS_WAIT_MS = 3000;

const lastLimits = savedStore<Limits | null>('limits', null);

async function fetchServerInfo(replyMs?: number): Promise<ServerInfo> {
  const info = await publicApi.send<ServerInfo>('GET', 'api/server', undefined, replyMs);
  lastLimits.set(info.limits ?? null);
  return info;
}

/** How much the server takes, or else what it last said. */
export async function serverLimits(): Promise<Limits> {
  await fetchServerInfo(LIMITS_WAIT_MS).catch(() => undefined);
  return { ...DEFAULT_SYNC_LIMITS, accountBytes: Infinity, ...lastLimits.get() };
}

const loadServerInfo = (): Promise<ServerInfo> => fetchServerInfo();

export const useServerInfo = (): Loaded<ServerInfo> => useLoaded(loadServerInfo);

/** The server's address for another device. `localhost` would lead a classmate's phone to itself. */
export function shareableBase(server: ServerInfo | undefined): string | undefined {
  if (!/^(localhost|127\.[\d.]+|\[::1\])$/.test(new URL(SERVER_URL).hostname)) return SERVER_URL;
  return server?.addresses[0]?.replace(/\/?$/, '/');
}

/** Where a link for another device starts. Undefined until that is known, since a code is scanned as soon as it shows. */
export function useLinkBase(): { url: string; isUnreachable: boolean } | undefined {
  const { value: server, error } = useServerInfo();
  const base = shareableBase(server);
  if (!base && !server && !error) return undefined;
  return { url: base ?? SERVER_URL, isUnreachable: !base && server !== undefined };
}
