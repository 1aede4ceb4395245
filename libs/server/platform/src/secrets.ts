import { createHash, timingSafeEqual } from 'node:crypto';

/** Enough to store a long random secret by. A password needs a slow hash instead. */
export function fingerprint(secret: string | Buffer): string {
  return createHash('sha256').update(secret).digest('base64url');
}

/** Compares in constant time. A missing secret equals nothing. */
export function sameSecret(given: string | undefined, expected: string | null | undefined): boolean {
  if (!given || !expected) return false;
  return timingSafeEqual(Buffer.from(fingerprint(given)), Buffer.from(fingerprint(expected)));
}
