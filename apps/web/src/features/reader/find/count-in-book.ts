import type { Part } from '@postil/documents/core';
import { inSlices } from '@postil/documents/text';
import type { FindQuery } from '@postil/reader-frame';
import { type FindableText, foldForFind, matchesInSteps } from '@postil/reader-frame/find';

const folded = new WeakMap<Part, FindableText>();

/** How many matches each chapter has, in reading order. Undefined if the count is no longer wanted. */
export async function countInBook(
  parts: Part[],
  query: FindQuery,
  isWanted: () => boolean,
): Promise<Map<string, number> | undefined> {
  const counts = new Map<string, number>();
  function* countAll(): Generator<void, void, void> {
    for (const part of parts) {
      if (!isWanted()) return;
      if (!folded.has(part)) folded.set(part, yield* foldForFind(part.text));
      counts.set(part.path, (yield* matchesInSteps(folded.get(part)!, query)).length);
      yield;
    }
  }
  await inSlices(countAll());
  return isWanted() ? counts : undefined;
}
