import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { readHtml } from '@postil/documents/text';
import type { TextIndex } from '@postil/xapian';
import { type Archive, randomArticle } from '@postil/zim';
import { seededRandom } from '../support/edition-diff';
import { projectRoot } from '../support/shared-data';

export interface Asked {
  words: string;
  excluded?: string;
  match?: 'any';
}

/** Runs of one to three words from random articles. Some have a word to leave out, and some may match any word. */
export async function drawQueries(archive: Archive, count: number): Promise<Asked[]> {
  const below = seededRandom(1);
  const random = () => below(2 ** 20) / 2 ** 20;
  const queries: Asked[] = [];
  for (let tries = 0; queries.length < count && tries < count; tries++) {
    const item = await archive.findItem((await randomArticle(archive, random))!.path);
    const { text } = readHtml(await archive.readText(item!));
    const words = text.split(/\s+/).filter((word) => /^[\p{L}\p{M}]{2,20}$/u.test(word));
    const run = (length: number) => {
      const at = Math.floor(random() * (words.length - length));
      return words.slice(at, at + length).join(' ');
    };
    if (words.length < 10) continue;
    queries.push(...[1, 2, 3].map((length) => ({ words: run(length) })));
    queries.push({ words: run(1), excluded: run(1) }, { words: run(5), match: 'any' });
  }
  return queries.slice(0, count);
}

/** The paths of libzim's first 30 hits for each query, or null if it finds no index. */
export function libzimHits(file: string, queries: Asked[]): string[][] | null {
  const script = join(projectRoot, 'tests/xapian/libzim-search.py');
  const output = execFileSync('/usr/bin/python3', [script, file], { input: JSON.stringify(queries) });
  return JSON.parse(output.toString().trim().split('\n').at(-1)!);
}

export const ourHits = async (index: TextIndex, { match, ...query }: Asked) =>
  (await index.search(query, { match })).hits.map(({ path }) => path);

/** A hit that we lack counts against us, as does one too many. */
export function compare(ours: string[][], theirs: string[][]) {
  let [wanted, among] = [0, 0];
  const differing: number[] = [];
  ours.forEach((paths, at) => {
    const first = theirs[at]!.slice(0, 10);
    wanted += Math.max(paths.length, first.length);
    among += paths.filter((path) => theirs[at]!.includes(path)).length;
    if (paths.join('\n') !== first.join('\n')) differing.push(at);
  });
  return { hits: wanted, shareAmong: among / wanted, differing };
}
