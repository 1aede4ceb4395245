import type { ServerInfo } from '@postil/api-schema';
import { publicApi } from '../session/account';
import { type Loaded, useLoaded } from '../state/use-task';

const fetchServerInfo = (): Promise<ServerInfo> => publicApi.get('api/server');

export const useServerInfo = (): Loaded<ServerInfo> => useLoaded(fetchServerInfo);
