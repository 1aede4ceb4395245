// Highlights in one text with their right place in another, by a word-level diff that shares no code with the matcher.

export type Fate = 'kept' | 'edited' | 'gone' | 'decoy';

export interface Case {
  fate: Fate;
  from: { start: number; end: number };
  to?: { start: number; end: number };
}

/** A small seeded generator (a Weyl sequence, mixed). */
export function seededRandom(seed: number) {
  return (below: number) => {
    let mixed = (seed = (seed + 0x9e3779b9) | 0);
    mixed = Math.imul(mixed ^ (mixed >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) % below;
  };
}

const wordsIn = (text: string) =>
  [...text.matchAll(/\[\d+\]|[\p{L}\p{N}]+/gu)]
    .filter(([word]) => word[0] !== '[')
    .map(({ 0: word, index }) => ({ word: word.toLowerCase(), start: index, end: index + word.length }));

/** For each word of `a`, its number in `b` or -1, and the length of the shared block that holds it. */
function diff(a: string[], b: string[]) {
  const places = new Map<string, number[]>();
  b.forEach((word, j) => places.get(word)?.push(j) ?? places.set(word, [j]));
  const partner = new Array<number>(a.length).fill(-1);
  const block = new Array<number>(a.length).fill(0);
  const pending = [[0, a.length, 0, b.length]];
  while (pending.length > 0) {
    const [aFrom, aTo, bFrom, bTo] = pending.pop()!;
    let [at, to, longest] = [0, 0, 0];
    for (let i = aFrom; i < aTo; i++) {
      for (const j of places.get(a[i]) ?? []) {
        if (j < bFrom || j >= bTo || (i > aFrom && j > bFrom && a[i - 1] === b[j - 1])) continue;
        let length = 1;
        while (i + length < aTo && j + length < bTo && a[i + length] === b[j + length]) length++;
        if (length > longest) [at, to, longest] = [i, j, length];
      }
    }
    if (longest < 2) continue;
    for (let k = 0; k < longest; k++) [partner[at + k], block[at + k]] = [to + k, longest];
    pending.push([aFrom, at, bFrom, to], [at + longest, aTo, to + longest, bTo]);
  }
  return { partner, block };
}

/** Draws `tries` random spans of 1 to 40 words, and drops those whose fate the diff leaves in doubt. */
export function casesBetween(
  before: string,
  after: string,
  tries: number,
  random: (below: number) => number,
) {
  const [a, b] = [wordsIn(before), wordsIn(after)];
  const [old, now] = [a, b].map((words) => words.map(({ word }) => word));
  const { partner, block } = diff(old, now);
  const joined = ` ${now.join(' ')} `;
  const survives = (from: number, length: number) =>
    joined.includes(` ${old.slice(from, from + length).join(' ')} `);
  const cases: Case[] = [];
  for (let tried = 0; tried < tries && a.length > 60; tried++) {
    const length = [1 + random(2), 3 + random(6), 6 + random(10), 15 + random(26)][random(4)];
    const first = 6 + random(a.length - length - 12);
    const last = first + length - 1;
    const from = { start: a[first].start, end: a[last].end };
    // Nobody highlights across half an infobox.
    if (before.slice(from.start, from.end).split('\n').length > 2) continue;
    const matched = partner.slice(first, last + 1).filter((j) => j >= 0).length;
    const newLength = partner[last] - partner[first] + 1;
    if (Math.min(block[first], block[last]) >= 4 && Math.max(...block.slice(first, last + 1)) >= 8) {
      const to = { start: b[partner[first]].start, end: b[partner[last]].end };
      if (matched === length && newLength === length) cases.push({ fate: 'kept', from, to });
      else if (matched >= 0.75 * Math.max(length, newLength)) cases.push({ fate: 'edited', from, to });
    } else if (block.slice(first - 3, last + 4).every((size) => size < 3)) {
      // A passage that moved shows in the diff as deleted.
      const starts = Array.from({ length: length + 4 }, (_, k) => first - 4 + k);
      if (starts.some((start) => survives(start, 5))) continue;
      if (!survives(first, length)) cases.push({ fate: 'gone', from });
      else if (length <= 2) cases.push({ fate: 'decoy', from });
    }
  }
  return cases;
}
