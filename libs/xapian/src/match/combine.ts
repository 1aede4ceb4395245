import type { Lookup, Occurrences, Postings } from '../glass/posting-list';

function merge(a: Postings, b: Postings): Postings {
  const most = a.documents.length + b.documents.length;
  const [documents, frequencies] = [new Uint32Array(most), new Uint32Array(most)];
  let count = 0;
  for (let inA = 0, inB = 0; inA + inB < most; count++) {
    const [nextA, nextB] = [a.documents[inA] ?? Infinity, b.documents[inB] ?? Infinity];
    documents[count] = Math.min(nextA, nextB);
    frequencies[count] =
      (nextA <= nextB ? a.frequencies[inA++]! : 0) + (nextB <= nextA ? b.frequencies[inB++]! : 0);
  }
  return { documents: documents.subarray(0, count), frequencies: frequencies.subarray(0, count) };
}

function mergeAll(parts: Postings[]): Postings {
  if (parts.length <= 1) return parts[0] ?? { documents: new Uint32Array(), frequencies: new Uint32Array() };
  const half = parts.length >> 1;
  return merge(mergeAll(parts.slice(0, half)), mergeAll(parts.slice(half)));
}

/** Several terms that count as one word, such as its spellings. */
export function anyOf(lists: Occurrences[]): Occurrences {
  if (lists.length === 1) return lists[0]!;
  const between = async (from: number, to: number): Promise<Postings> =>
    mergeAll(await Promise.all(lists.map((list) => list.between(from, to))));
  return {
    count: lists.reduce((sum, { count }) => sum + count, 0),
    between,
    async frequenciesIn(documents) {
      const sums = new Uint32Array(documents.length);
      // Asking a short list about each document would cost far more than reading it.
      const isShort = ({ count }: Occurrences): boolean => count < documents.length / 4;
      const [asked, read] = await Promise.all([
        Promise.all(lists.filter((list) => !isShort(list)).map((list) => list.frequenciesIn(documents))),
        Promise.all(lists.filter(isShort).map((list) => list.between(documents[0]!, documents.at(-1)!))),
      ]);
      for (const frequencies of asked) frequencies.forEach((frequency, at) => (sums[at]! += frequency));
      const short = mergeAll(read);
      let at = 0;
      short.documents.forEach((document, index) => {
        while (documents[at]! < document) at++;
        if (documents[at] === document) sums[at]! += short.frequencies[index]!;
      });
      return sums;
    },
  };
}

/** The documents that have all of `lists`, such as the pairs of characters in one word. */
export function allOf(lists: Lookup[]): Lookup {
  return {
    count: lists.length > 0 ? Math.min(...lists.map(({ count }) => count)) : 0,
    async frequenciesIn(documents) {
      const [least = new Uint32Array(documents.length), ...others] = await Promise.all(
        lists.map((list) => list.frequenciesIn(documents)),
      );
      return least.map((frequency, at) =>
        others.reduce((min, other) => Math.min(min, other[at]!), frequency),
      );
    },
  };
}
