import type { ServerInfo } from '@postil/api-schema';
import { SERVER_URL } from '../lib/location';
import { type Loaded, useLoaded } from '../lib/use-loaded';
import { publicApi } from './session/account';

const fetchServerInfo = (): Promise<ServerInfo> => publicApi.get('api/server');

export const useServerInfo = (): Loaded<ServerInfo> => useLoaded(fetchServerInfo);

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
