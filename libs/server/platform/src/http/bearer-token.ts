import type { IncomingMessage } from 'node:http';

/** Other schemes are left alone: a proxy in front may use Basic for its own ends. */
export function bearerToken(request: IncomingMessage): string | undefined {
  return /^Bearer +(.*)$/i.exec(request.headers.authorization ?? '')?.[1];
}
