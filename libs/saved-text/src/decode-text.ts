import { legacyHookDecode, normalizeEncoding } from '@exodus/bytes/encoding-browser.js';

const DECLARATION = /(?:<meta[^>]+charset\s*=|<\?xml[^>]+encoding\s*=|^@charset)\s*["']?\s*([\w:.-]+)/i;
const DECLARATION_REACH = 4096;
/** ISO-2022-JP is all ASCII, so only this escape tells it from UTF-8. */
const JAPANESE_ESCAPE = '\x1b$B';

export function decodeExactly(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/**
 * A page, a style sheet or XML, read as a browser reads it, with one exception: valid UTF-8 wins over a declared
 * charset. Scrapers convert pages and leave the old declaration in, and stored quotes were made on this reading.
 */
export function decodeText({ bytes, mimeType = '' }: { bytes: Uint8Array; mimeType?: string }): string {
  const converted = decodeExactly(bytes, 'utf-8');
  if (converted !== undefined && !converted.includes(JAPANESE_ESCAPE)) return converted;
  const [, declared = ''] =
    /charset\s*=\s*"?([\w:.-]+)/i.exec(mimeType) ??
    DECLARATION.exec(legacyHookDecode(bytes.subarray(0, DECLARATION_REACH))) ??
    [];
  return legacyHookDecode(bytes, normalizeEncoding(declared) ?? 'windows-1252');
}
