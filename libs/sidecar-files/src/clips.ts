import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex } from '@noble/hashes/utils.js';

export interface Clip {
  hash: string;
  mimeType: string;
  bytes: Uint8Array;
}

export const clipHash = (bytes: Uint8Array): string => bytesToHex(sha256(bytes));

/** An audio type less its parameters, or undefined for any other type. Browsers may run a `+xml` type as a page. */
export function audioType(mimeType: string): string | undefined {
  const bare = mimeType.split(';')[0]!.trim().toLowerCase();
  // Browsers give sound-only recordings and files their container's type.
  const type = bare.replace(/^(?:video|application)\/(webm|ogg|mp4|3gpp)$/, 'audio/$1');
  return /^audio\/[a-z0-9][a-z0-9.-]{0,63}$/.test(type) ? type : undefined;
}
