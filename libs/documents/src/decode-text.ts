const DECLARED_CHARSET = /(?:<meta[^>]+charset\s*=|<\?xml[^>]+encoding\s*=|^@charset)\s*["']?\s*([\w:.-]+)/i;
const DECLARATION_REACH = 4096;

function decodeAs(label: string | undefined, bytes: Uint8Array, fatal = false): string | undefined {
  try {
    return label && new TextDecoder(label, { fatal }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** Valid UTF-8 wins over a declared charset: scrapers convert pages and leave the old declaration in. */
export function decodeText({ bytes, mimeType }: { bytes: Uint8Array; mimeType: string }): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return decodeAs('utf-16le', bytes)!;
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return decodeAs('utf-16be', bytes)!;
  const asUtf8 = decodeAs('utf-8', bytes, true);
  // ISO-2022-JP is all ASCII, so it would pass for UTF-8 but for its escapes.
  if (asUtf8 !== undefined && !asUtf8.includes('\u001b')) return asUtf8;
  const declared =
    /charset\s*=\s*"?([\w:.-]+)/i.exec(mimeType)?.[1] ??
    DECLARED_CHARSET.exec(decodeAs('latin1', bytes.subarray(0, DECLARATION_REACH))!)?.[1];
  if (asUtf8 !== undefined && !/2022-?jp/i.test(declared ?? '')) return asUtf8;
  return decodeAs(declared, bytes) ?? decodeAs('windows-1252', bytes)!;
}
