import {
  describeSpan,
  indexText,
  indexTextInSteps,
  locate,
  pageKey,
  type Span,
  suggest,
} from '@postil/anchoring';
import { readHtml } from '@postil/documents/text';
import { isPage } from '@postil/documents';
import { openArchive } from '@postil/zim/node';
import { sharedArchives } from '../support/archives';
import { type Case, casesBetween, seededRandom } from '../support/edition-diff';
import { editsOf } from '../support/edition-edits';

// npm run bench -- anchoring [speed|accuracy]

async function textsOf(path: string) {
  const archive = await openArchive(path);
  const texts = new Map<string, string>();
  for await (const entry of archive.entries())
    if ('mimeType' in entry && isPage(entry))
      texts.set(pageKey(entry.path), readHtml(await archive.readText(entry)).text);
  await archive.close();
  return texts;
}

const edition = (year: number) =>
  textsOf(
    sharedArchives.find(({ name }) => name.includes('ray_charles') && name.includes(`_${year}-`))!.path,
  );

/** As Hypothesis quotes: 32 characters on each side. */
const shortQuote = (text: string, { start, end }: Span) => ({
  exact: text.slice(start, end),
  prefix: text.slice(Math.max(0, start - 32), start),
  suffix: text.slice(end, end + 32),
});

class Tally {
  private counts = { cases: 0, surviving: 0, found: 0, misplaced: 0 };

  add({ to }: Case, got: Span | undefined) {
    const shared = to && got ? Math.min(to.end, got.end) - Math.max(to.start, got.start) : 0;
    const isRight = to && got && shared >= 0.8 * Math.max(to.end - to.start, got.end - got.start);
    this.counts.cases++;
    if (to) this.counts.surviving++;
    if (got) this.counts[isRight ? 'found' : 'misplaced']++;
  }

  toString() {
    const { cases, surviving, found, misplaced } = this.counts;
    const percent = (part: number, whole: number) => (whole ? `${((100 * part) / whole).toFixed(1)}%` : '-');
    return `${percent(found, surviving)} found, ${percent(misplaced, cases)} misplaced of ${cases}`;
  }
}

async function measureAccuracy() {
  const tallies: Record<string, [Tally, Tally]> = {};
  const run = (name: string, before: string, after: string, cases: Case[]) => {
    const [ours, theirs] = (tallies[name] ??= [new Tally(), new Tally()]);
    const [old, now] = [indexText(before), indexText(after)];
    for (const one of cases) {
      ours.add(one, locate(now, describeSpan(before, one.from, old)!.quote));
      theirs.add(one, locate(now, shortQuote(before, one.from)));
    }
  };
  const random = seededRandom(2026);
  const editions = {
    2015: await edition(2015),
    2018: await edition(2018),
    2020: await edition(2020),
    2023: await edition(2023),
  };
  for (const [from, to] of [
    [2018, 2023],
    [2023, 2015],
    [2023, 2018],
    [2020, 2023],
    [2023, 2020],
  ] as const)
    for (const [page, before] of editions[from]) {
      const after = editions[to].get(page);
      if (after) run(`${from} to ${to}`, before, after, casesBetween(before, after, 40, random));
    }
  for (const text of editions[2018].values())
    for (let round = 0; round < 3; round++)
      for (const [kind, one] of Object.entries(editsOf(text.slice(0, 9000), random)))
        run(kind, one.before, one.after, [one]);
  console.table(
    Object.fromEntries(
      Object.entries(tallies).map(([name, [ours, theirs]]) => [
        name,
        { "Postil's quotes": `${ours}`, '32 characters of context': `${theirs}` },
      ]),
    ),
  );
}

function timeEach(name: string, jobs: Iterable<() => unknown>) {
  let [total, slowest] = [0, 0];
  for (const job of jobs) {
    const started = performance.now();
    job();
    const took = performance.now() - started;
    [total, slowest] = [total + took, Math.max(slowest, took)];
  }
  console.log(`${name}: ${total.toFixed(0)} ms in all, ${slowest.toFixed(1)} ms at most at once`);
}

async function measureSpeed() {
  let text = '';
  for (const { path } of sharedArchives)
    for (const one of (await textsOf(path)).values()) if (one.length > text.length) text = one;
  console.log(`The longest article: ${text.split('\n', 1)[0].slice(0, 60)}, ${text.length} characters`);

  const random = seededRandom(1);
  const draw = () => {
    const start = random(text.length - 200);
    return shortQuote(text, { start, end: start + 10 + random(190) });
  };
  const scramble = (words: string) =>
    words
      .split(' ')
      .map(() => text.substr(random(text.length), 30).split(/\s/)[1])
      .join(' ');
  // No quote stands verbatim, and those that are gone use the article's own words: the slow paths.
  const quotes = Array.from({ length: 1000 }, (_, i) => {
    const { exact, prefix, suffix } = draw();
    return i % 3 === 0
      ? { exact: scramble(exact), prefix: scramble(prefix), suffix: scramble(suffix) }
      : { exact, prefix: `${prefix.slice(0, 10)} formerly ${prefix.slice(10)}`, suffix };
  });

  globalThis.gc?.();
  const steps = indexTextInSteps(text);
  let step: ReturnType<typeof steps.next> | undefined;
  timeEach(
    'Indexing',
    (function* () {
      while (!step?.done) yield () => (step = steps.next());
    })(),
  );
  const index = step!.value!;
  timeEach(
    '1,000 marks, a third gone and the rest in changed context',
    quotes.map((quote) => () => locate(index, quote)),
  );
  timeEach(
    '1,000 unchanged marks',
    Array.from({ length: 1000 }, draw).map((quote) => () => locate(index, quote)),
  );
  timeEach(
    '100 suggestions',
    quotes.slice(0, 100).map((quote) => () => suggest(index, quote)),
  );
  const long = shortQuote(text, { start: 100, end: 20_100 });
  timeEach('An edited mark of 20,000 characters', [
    () => locate(index, { ...long, exact: long.exact.replaceAll(' was ', ' is ') }),
  ]);
  const whole = { exact: text.replaceAll(' was ', ' is '), prefix: '', suffix: '' };
  timeEach('An edited mark over the whole article', [() => locate(index, whole)]);
  const repeats = indexText('la '.repeat(50_000));
  timeEach('A near miss in 50,000 repeats of one word', [
    () => locate(repeats, { exact: `${'la '.repeat(200)}lo`, prefix: 'x ', suffix: '' }),
  ]);
}

if (process.argv[2] !== 'accuracy') await measureSpeed();
if (process.argv[2] !== 'speed') await measureAccuracy();
