import {
  indexPartsInSteps,
  locateInParts,
  type PartsIndex,
  spansInParts,
  type Steps,
} from '@postil/anchoring';
import type { Target } from '@postil/annotations';
import type { Part } from '@postil/documents/core';
import { inSlices } from '@postil/documents/text';
import type { OpenArchive } from '../../../data/archives/open-archive';

/** The last book's index, for as long as its archive is open. */
const indexed = new WeakMap<OpenArchive, { parts: Part[]; index: PartsIndex; epub: string }>();

/** The chapter in which each passage stands. One that is gone stays in its old chapter, or else goes to the first. */
export async function findChapters(archive: OpenArchive, epub: string, places: Target[]): Promise<string[]> {
  if (indexed.get(archive)?.epub !== epub) {
    const parts = await archive.parts(epub);
    indexed.set(archive, { epub, parts, index: await inSlices(indexPartsInSteps(parts)) });
  }
  const { parts, index } = indexed.get(archive)!;
  const numbers = new Map(parts.map(({ path }, at) => [path, at]));
  const first = (await archive.book(epub))?.order[0]?.path ?? epub;
  function* locateAll(): Steps<string[]> {
    const chapters: string[] = [];
    for (const { path, quote } of places) {
      const part = numbers.get(path);
      const span = quote?.exact ? locateInParts(index, quote, { part }) : undefined;
      const found = (span && spansInParts(index, span)[0]?.part) ?? part;
      chapters.push(found === undefined ? first : parts[found]!.path);
      yield;
    }
    return chapters;
  }
  return inSlices(locateAll());
}
