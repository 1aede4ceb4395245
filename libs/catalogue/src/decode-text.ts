import { utf16FormOf } from '@postil/saved-text';
import { FormatError } from './format-error';

function declaredEncoding(bytes: Uint8Array): string | undefined {
  const head = new TextDecoder('latin1').decode(bytes.subarray(0, 200));
  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)["']/.exec(head)?.[1];
  return /^utf/i.test(declared ?? 'utf') ? undefined : declared;
}

function attempt(bytes: Uint8Array, encoding: string | undefined): string | undefined {
  try {
    return encoding && new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/**
 * Reads text as editors save it. A code page is never guessed: only an XML declaration can name one. If `lossy`,
 * letters of an unnamed code page become U+FFFD, for a caller that may not need them.
 */
export function decodeText(bytes: Uint8Array, { lossy = false } = {}): string {
  const utf16 = utf16FormOf(bytes);
  // Editors convert to UTF-8 and leave the declaration, and other encodings almost never pass as UTF-8.
  const exact = utf16
    ? attempt(bytes, utf16)
    : (attempt(bytes, 'utf-8') ?? attempt(bytes, declaredEncoding(bytes)));
  const text = exact ?? (lossy && !bytes.includes(0) ? new TextDecoder().decode(bytes) : undefined);
  if (text === undefined)
    throw new FormatError('This is not text in UTF-8 or UTF-16; save it as UTF-8 text and try again.');
  return text.replace(/^\ufeff+/, '').replaceAll('\0', '');
}
