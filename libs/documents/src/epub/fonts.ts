import { sha1 } from '@noble/hashes/legacy.js';
import { hexToBytes } from '@noble/hashes/utils.js';
import { encodeText } from '@postil/zim';

/** A book's identifiers, with the one that it calls unique first. */
type Identifiers = string[];

interface Scrambling {
  length: number;
  key(identifiers: Identifiers): Uint8Array | undefined;
}

/** Publishers scramble the start of a font with the book's identifier, so that it is no use outside the book. */
const SCRAMBLINGS = new Map<string, Scrambling>([
  [
    'http://www.idpf.org/2008/embedding',
    { length: 1040, key: ([unique = '']) => sha1(encodeText(unique.replace(/[ \t\r\n]/g, ''))) },
  ],
  [
    'http://ns.adobe.com/pdf/enc#RC',
    {
      length: 1024,
      key(identifiers) {
        const uuid = /[\da-f]{8}(-?[\da-f]{4}){4}[\da-f]{8}/i.exec(identifiers.join(' '))?.[0];
        return uuid ? hexToBytes(uuid.replaceAll('-', '')) : undefined;
      },
    },
  ],
]);

/** Any other method is real encryption, whose key only a shop has. */
export const isFontScrambling = (method: string): boolean => SCRAMBLINGS.has(method);

export function unscramble(font: Uint8Array, method: string, identifiers: Identifiers): Uint8Array {
  const scrambling = SCRAMBLINGS.get(method);
  const key = scrambling?.key(identifiers);
  return key ? font.map((byte, at) => (at < scrambling!.length ? byte ^ key[at % key.length]! : byte)) : font;
}
