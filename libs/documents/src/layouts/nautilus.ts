import { pageNameOf } from '@postil/zim';
import JSON5 from 'json5';
import * as v from 'valibot';
import type { ShelfEntry } from '../document';
import { once } from '../once';
import { fileName } from '../paths';
import { type Adapter, firstEntry, readData, textOrNumber, wellFormed } from './layout';

const text = v.fallback(v.pipe(v.union([textOrNumber, v.array(textOrNumber)]), v.transform(String)), '');
const record = v.object({
  ti: text,
  dsc: text,
  aut: text,
  fp: v.array(v.string()),
});

/** Python's literals are JSON5, but for their escape of characters past U+FFFF. */
function parseDatabase(script: string): v.InferOutput<typeof record>[] {
  const list = script
    .slice(script.indexOf('['), script.lastIndexOf(']') + 1)
    .replace(/\\(?:U([\da-f]{8})|.)/g, (escape, hex?: string) =>
      hex ? String.fromCodePoint(parseInt(hex, 16)) : escape,
    );
  return wellFormed(record, JSON5.parse(list));
}

const endingOf = (name: string): string => /\.(\w{1,5})$/.exec(name)?.[1]?.toUpperCase() ?? fileName(name);

function toEntry({ ti, dsc, aut, fp }: v.InferOutput<typeof record>): ShelfEntry {
  const endingsDiffer = new Set(fp.map(endingOf)).size === fp.length;
  const files = fp.map((name) => ({
    path: `files/${name}`,
    label: (endingsDiffer ? endingOf : fileName)(name),
  }));
  // The scraper's word for a missing title.
  const title = ti && ti !== 'Unknown?' ? ti : fileName(fp[0] ?? '');
  return { title, author: aut, description: dsc, files };
}

/** Collections of files, which Kiwix calls "zimgit". */
export const nautilus: Adapter = {
  scraper: /nautilus/i,
  async open(archive) {
    const database = await firstEntry(archive, 'database.js');
    if (!database || !(await archive.readText(database)).startsWith('var DATABASE')) return undefined;
    const shelf = once(async () =>
      (await readData(archive, database, parseDatabase)).filter(({ fp }) => fp.length > 0).map(toEntry),
    );
    const titles = once(async () => {
      const named = (await shelf()).flatMap(({ title, files }) =>
        files.map(
          ({ path, label }) => [path, label === fileName(path) ? `${title}: ${label}` : title] as const,
        ),
      );
      return new Map(named);
    });
    return {
      entries: [database.path],
      isHome: ({ path }) => pageNameOf(path) === 'home',
      shelf,
      titleOf: async ({ path }) => (await titles()).get(path.replace(/^[-AI]\//, '')),
    };
  },
};
