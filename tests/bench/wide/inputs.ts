import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { article, type Page, STYLESHEET, writeArchive } from '../../support/archives';

// An encyclopedia with no index, in a made-up language with accents. Unlike the other benchmarks' inputs, it is uneven:
// a few words, pages and links are far more common, longer or more marked than the rest.

export const SIZES = {
  small: { pages: 100, notes: 100, learners: 10, files: 5 },
  large: { pages: 10_000, notes: 20_000, learners: 200, files: 1000 },
};
export const WORK = 'uneven_fr_all';
export const [EDITION, NEXT_EDITION] = [`${WORK}_2026-01`, `${WORK}_2026-06`];

let state = 1;
const random = () => (state = (state * 48271) % 0x7fffffff) / 0x7fffffff;
const any = (from: string) => from[Math.floor(random() * from.length)];
/** By Zipf's law: the first is drawn most often. */
const skewed = <Each>(from: Each[]) => from[Math.floor((from.length + 1) ** random()) - 1];
const times = <Each>(count: number, make: (at: number) => Each) =>
  Array.from({ length: count }, (_, at) => make(at));

const WORDS = times(50_000, (rank) =>
  times(Math.ceil(Math.log10(rank + 2)), () => any('bcdfgjlmnprstvç') + any('aeiouéèô')).join(''),
);
const words = (count: number) => times(count, () => skewed(WORDS)).join(' ');
const sentence = () => `${words(6 + Math.floor(random() * 14))}.`;

export type Inputs = Awaited<ReturnType<typeof writeInputs>>;

export async function writeInputs(folder: string, size: keyof typeof SIZES) {
  state = 1;
  const counts = SIZES[size];
  const paths = times(counts.pages, (at) => `${WORDS[200 + at]}_${WORDS[20_000 + at]}`);
  const pages = paths.map((path, at) => ({
    path,
    paragraphs: times(3 + Math.floor(counts.pages / 20 / (at + 1) ** 0.6), () => times(4, sentence)),
  }));
  const [longest] = pages;
  const edition = (name: string, keeps: (paragraph: number) => boolean) => {
    const written = pages.flatMap(({ path, paragraphs }): Page[] => {
      const body = paragraphs.map((sentences, at) => {
        const [heading, link] = [at % 6 === 1 ? `<h2>${words(3)}</h2>` : '', encodeURI(skewed(paths))];
        return keeps(at) ? `${heading}<p>${sentences.join(' ')} <a href="${link}">${words(2)}</a></p>` : '';
      });
      const title = path.replace('_', ' ');
      return [article(path, title, body.join(''), 'lang="fr"'), { path: `${path}s`, redirect: path }];
    });
    return writeArchive(join(folder, `${name}.zim`), [...written, STYLESHEET], {
      metadata: { Name: WORK, Language: 'fra', Date: `${name.slice(-7)}-15` },
    });
  };

  /** Every fifth is a reply, and every tenth mentions the user `learner`. */
  const notes = times(counts.notes, (at) => {
    const { path, paragraphs } = skewed(pages);
    const [prefix, exact, suffix] = paragraphs[Math.floor(random() * paragraphs.length)];
    const selector = { type: 'TextQuoteSelector', prefix: `${prefix} `, exact, suffix: ` ${suffix}` };
    return {
      id: `urn:example:${at}`,
      type: 'Annotation',
      body: [
        { type: 'TextualBody', value: `${at % 10 ? '' : '@learner '}${words(12)} n${at}x` },
        { type: 'TextualBody', purpose: 'tagging', value: skewed(WORDS.slice(100, 400)) },
      ],
      target:
        at % 5 === 4 ? `urn:example:${at - 1}` : { source: `zim://${WORK}/${encodeURI(path)}`, selector },
    };
  });
  const write = (name: string, content: string) => {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
  mkdirSync(join(folder, 'files'));
  times(counts.files, (at) =>
    write(`files/${at}.md`, `# ${words(3)}\n\n${times(60, sentence).join('\n\n')}`),
  );

  return {
    ...counts,
    folder,
    archive: await edition(EDITION, () => true),
    nextArchive: await edition(NEXT_EDITION, (at) => at % 10 !== 2),
    notesFile: write('notes.json', JSON.stringify(notes)),
    roster: [
      'Name',
      ...times(counts.learners, (at) => paths[at % 100].replace('_', ` ${WORDS[900 + at]} `)),
    ].join('\n'),
    longest: longest.path,
    ordinary: paths[50],
    sentence: longest.paragraphs[0][1],
    query: `${WORDS[60]} ${WORDS[90]}`,
    phrase: `"${WORDS[0]} ${WORDS[30]}"`,
  };
}
