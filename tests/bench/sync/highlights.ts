import { Sidecar } from '@postil/annotations';
import * as Y from 'yjs';

const MARK = Buffer.from('§#');
const DIGITS = 7;
const WORDS =
  'the of and in his was with album music for he on as by blues piano records at which band soul country first song'.split(
    ' ',
  );

export interface Author {
  layer: number;
  member: number;
  clientId: number;
  /** Real highlights, each an update of about 400 bytes that carries its serial number in its quote. */
  highlights: { serial: number; update: Uint8Array; clock: number }[];
  /** All of them in one update, as a first sync sends them. */
  everything: Uint8Array;
  /** How many of them have been sent. */
  sent: number;
}

function words(length: number) {
  let text = '';
  while (text.length < length) text += `${WORDS[Math.floor(Math.random() * WORDS.length)]} `;
  return text.slice(0, length);
}

/** Made ahead of time, so that the load generator spends nothing on Yjs while it measures. */
export function makeAuthors(layers: number, members: number, each: number): Author[] {
  return Array.from({ length: layers * members }, (_, index) => {
    const sidecar = new Sidecar();
    const { doc } = sidecar;
    const highlights: Author['highlights'] = [];
    doc.on('update', (update) =>
      highlights.push({
        serial: index * each + highlights.length,
        update,
        clock: Y.getState(doc.store, doc.clientID),
      }),
    );
    for (let made = 0; made < each; made++) {
      const exact = MARK + String(index * each + made).padStart(DIGITS, '0') + words(40);
      const quote = { exact, prefix: words(32), suffix: words(32) };
      sidecar.add({
        kind: 'highlight',
        color: 'yellow',
        target: { work: 'wikipedia_en_all', path: 'Ray_Charles', quote },
      });
    }
    return {
      layer: index % layers,
      member: Math.floor(index / layers),
      clientId: doc.clientID,
      highlights,
      everything: Y.encodeStateAsUpdate(doc),
      sent: 0,
    };
  });
}

export const stateVectorOf = (authors: Author[]) =>
  Y.encodeStateVector(
    new Map(authors.map(({ clientId, highlights, sent }) => [clientId, highlights[sent - 1]?.clock ?? 0])),
  );

/** Finds the highlights in a message of either server, however it packed or merged them. */
export function forEachSerial(frame: Buffer, visit: (serial: number) => void) {
  for (let at = frame.indexOf(MARK); at >= 0; at = frame.indexOf(MARK, at + 1)) {
    let serial = 0;
    let digits = 0;
    for (; digits < DIGITS; digits++) {
      const digit = frame[at + MARK.length + digits] - 48;
      if (!(digit >= 0 && digit <= 9)) break;
      serial = serial * 10 + digit;
    }
    // A client id can hold the mark's bytes by chance.
    if (digits === DIGITS) visit(serial);
  }
}
