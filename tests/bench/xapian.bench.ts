import { basename, dirname } from 'node:path';
import { TextIndex, TitleIndex } from '@postil/xapian';
import { openArchive } from '@postil/zim/node';
import { sharedArchives } from '../support/archives';
import { startRangeServer } from '../support/range-server';
import { type Asked, compare, drawQueries, libzimHits, ourHits } from '../xapian/agreement';

// npm run bench -- xapian [agreement|http] [ARCHIVE ...]
// Without archives it takes those of ../shared/zims. ../shared/bench/make-wiki.py writes large ones.

const QUERIES = 200;
const FIRST_QUERIES = 20;
const DELAY_MS = 100;
/** As many as a browser opens to one host. */
const CONNECTIONS = 6;

/** The median, and the largest. */
function spread(values: number[], digits = 0) {
  const sorted = values.toSorted((a, b) => a - b);
  return `${sorted[sorted.length >> 1]!.toFixed(digits)} (${sorted.at(-1)!.toFixed(digits)})`;
}

async function agreement(file: string) {
  const archive = await openArchive(file);
  const index = await TextIndex.open(archive);
  if (!index) return void (await archive.close());
  const queries = await drawQueries(archive, QUERIES);
  const [ours, times]: [string[][], number[]] = [[], []];
  for (const query of queries) {
    const start = performance.now();
    ours.push(await ourHits(index, query));
    times.push(performance.now() - start);
  }
  await archive.close();
  const { hits, shareAmong, differing } = compare(ours, libzimHits(file, queries)!);
  return {
    articles: index.documents,
    queries: queries.length,
    hits,
    'among its 30, %': Number((100 * shareAmong).toFixed(1)),
    'same order': queries.length - differing.length,
    'ms, median (most)': spread(times, 1),
  };
}

/** Each query opens the archive anew, so it pays for the header and the tops of the trees. */
async function overHttp(file: string) {
  const local = await openArchive(file);
  const drawn = (await TextIndex.open(local)) && (await drawQueries(local, 5 * FIRST_QUERIES));
  await local.close();
  if (!drawn) return;
  const mirror = await startRangeServer(dirname(file));
  const lines = Array.from({ length: CONNECTIONS }, () => 0);
  mirror.intercept = () => {
    const line = lines.indexOf(Math.min(...lines));
    lines[line] = Math.max(lines[line]!, performance.now()) + DELAY_MS;
    return new Promise((resolve) => setTimeout(resolve, lines[line]! - performance.now()));
  };
  const measure = async (
    queries: Asked[],
    ask: (archive: typeof local, query: Asked) => Promise<unknown>,
  ) => {
    const [bytes, requests, times]: [number[], number[], number[]] = [[], [], []];
    for (const query of queries.slice(0, FIRST_QUERIES)) {
      Object.assign(mirror, { served: [], requests: 0 });
      const start = performance.now();
      const archive = await openArchive(mirror.url(basename(file)));
      await ask(archive, query);
      times.push((performance.now() - start) / 1000);
      bytes.push(mirror.bytes / 1e6);
      requests.push(mirror.requests);
      await archive.close();
    }
    return { MB: spread(bytes, 2), requests: spread(requests), s: spread(times, 1) };
  };
  const plain = drawn.filter(({ excluded, match }) => !excluded && !match);
  const search = await measure(plain, async (archive, query) =>
    ourHits((await TextIndex.open(archive))!, query),
  );
  const titles = await measure(
    plain.filter(({ words }) => !words.includes(' ')),
    async (archive, { words }) => (await TitleIndex.open(archive))?.suggest(words),
  );
  await mirror.close();
  return { ...search, 'titles: MB': titles.MB, 'titles: requests': titles.requests, 'titles: s': titles.s };
}

const parts = { agreement, http: overHttp };
const named = process.argv.slice(2).filter((argument) => argument in parts);
const given = process.argv.slice(2).filter((argument) => !(argument in parts));
const files = given.length > 0 ? given : sharedArchives.map(({ path }) => path);
for (const [name, run] of Object.entries(parts)) {
  if (named.length > 0 && !named.includes(name)) continue;
  const rows: Record<string, object> = {};
  for (const file of files) {
    const row = await run(file);
    if (row) rows[basename(file)] = row;
  }
  console.log(
    name === 'http' ? `A first query with ${DELAY_MS} ms on each request: median (most)` : 'Beside libzim',
  );
  console.table(rows);
}
