import { createHash } from 'node:crypto';

export const PIECE_BYTES = 1 << 16;

const hashOf = (algorithm: string, bytes: Uint8Array) => createHash(algorithm).update(bytes).digest('hex');

/** The mirrors are written in reverse, so that only their priorities give the order. */
export function metalinkOf(name: string, content: Uint8Array, mirrors: string[]) {
  const pieces = Array.from({ length: Math.ceil(content.length / PIECE_BYTES) }, (_, i) =>
    hashOf('sha1', content.subarray(i * PIECE_BYTES, (i + 1) * PIECE_BYTES)),
  );
  const urls = mirrors.map((url, i) => `<url priority="${i + 1}">${url}</url>`).reverse();
  return `<?xml version="1.0"?><metalink xmlns="urn:ietf:params:xml:ns:metalink"><file name="${name}">
    <size>${content.length}</size><hash type="sha-256">${hashOf('sha256', content)}</hash>
    <pieces length="${PIECE_BYTES}" type="sha-1">${pieces.map((hash) => `<hash>${hash}</hash>`).join('')}</pieces>
    ${urls.join('')}</file></metalink>`;
}
