import type { IncomingMessage } from 'node:http';

/** Other schemes are left alone: a proxy in front may use Basic for its own ends. */
export function bearerToken(request: IncomingMessage): string | undefined {
  return /^Bearer +(.*)$/i.exec(request.headers.authorization ?? '')?.[1];
}

/** A `Content-Disposition` that saves the reply under this name. RFC 8187 allows fewer characters than a URL does. */
export const attachment = (file: string): string =>
  `attachment; filename*=UTF-8''${encodeURIComponent(file).replace(/['()*]/g, (each) => `%${each.charCodeAt(0).toString(16)}`)}`;
