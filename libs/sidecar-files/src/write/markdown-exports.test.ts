import { describeSpan, TextCollector } from '@postil/anchoring';
import type { AnnotationDraft, Target } from '@postil/annotations';
import MarkdownIt from 'markdown-it';
import { parse } from 'yaml';
import { locateAll } from '..';
import { exportMarkdown, exportObsidian } from '../exports';
import { quoted, TestLayer, WORK } from '../testing/layer';

function entriesOf(...drafts: Partial<AnnotationDraft>[]) {
  const layer = new TestLayer();
  for (const [position, draft] of drafts.entries())
    layer.sidecar.add({ kind: 'highlight', target: { ...quoted('drone'), position }, created: '', ...draft });
  return layer.entries;
}

const viewer = new MarkdownIt({ html: true });
/** What the file has between a note's passage and its byline. */
const written = (note: string) =>
  /> drone\n\n([^]*)\n\n— ada\n$/.exec(exportMarkdown(entriesOf({ note })))![1];

describe('a note in Markdown', () => {
  test.each([
    ['`x<y` and ``a`<b``', '`x<y` and ``a`<b``'],
    ['Code:\n\n    if (x<y) ![0]', 'Code:\n\n    if (x<y) ![0]'],
    ['- item\n  ```\n  x<y\n  ```', '- item\n  ```\n  x<y\n  ```'],
    ['# Big\ntext', '**Big**\n\ntext'],
    ['Big\n===\n\n> ## Quoted', '**Big**\n\n> **Quoted**'],
    ['```\n# a comment\n```', '```\n# a comment\n```'],
    ['one\ntwo\n\nthree', 'one  \ntwo\n\nthree'],
    ['\\(a_1<b\\) costs $5 or $6', '$a_1< b$ costs \\$5 or \\$6'],
    ['\\[\na\n=\nb\n\\]', '$$a = b$$'],
    ['100%% and $$', '100\\%% and \\$\\$'],
  ])('%j is written as %j', (note, expected) => expect(written(note)).toBe(expected));

  test('never gives a viewer an element or a heading, whatever is typed', () => {
    const bits = [
      '`',
      '``',
      '```',
      '\n',
      '\n\n',
      '    ',
      '> ',
      '- ',
      '# ',
      '===',
      '|',
      '|-|',
      '$',
      '$$',
      '\\(',
      '\\)',
    ];
    bits.push('\\', '[a](', ')', '<img src=x>', '![a](b)', '!', '[a]: b', 'w', '~~~', '\t', '1. ');
    let seed = 1;
    const pick = () => bits[(seed = (seed * 48271) % 2147483647) % bits.length];
    for (let run = 0; run < 600; run++) {
      const note = Array.from({ length: 10 }, pick).join('');
      const html = viewer.render(exportMarkdown(entriesOf({ note }, { note: '`<img src=x>` last' })));
      expect([note, html.match(/<(h\d|img)/g), html.includes('</code> last</p>')]).toEqual([
        note,
        ['<h1', '<h2'],
        true,
      ]);
    }
  });
});

test('bare strokes are one entry, and a drawing with words is its own', () => {
  const stroke = { kind: 'drawing' } as const;
  const text = exportMarkdown(entriesOf(stroke, stroke, {}, stroke, { ...stroke, note: 'My sketch' }));
  expect(text.match(/\*Drawing\*/g)).toHaveLength(2);
});

test('“me too” is not a reply', () => {
  const [question] = entriesOf({ question: true, note: 'Why?' });
  const replyTo = { sidecar: 'ada', id: question.annotation.id };
  const text = exportMarkdown([question, ...entriesOf({ kind: 'reply', signal: 'me-too', replyTo })]);
  expect(text).toMatch(/\*\*Question\*\*\n\nWhy\?\n\n— ada\n$/);
});

test('dates are those of the reader’s time zone, and the archive is named', () => {
  const entries = entriesOf({ created: '2026-03-04T22:30:00Z' });
  const archiveOf = () => ({ title: 'All about bees', date: '2026-01-01' });
  const text = exportMarkdown(entries, { timeZone: 'Africa/Nairobi', archiveOf });
  expect(text).toMatch(/^## .* · All about bees\n[^]*ada · 2026-03-05/m);
  expect(exportMarkdown(entries, { timeZone: 'America/Lima' })).toContain('2026-03-04');
});

test('a passage gets its section and paragraphs from its page, and keeps its formulas', async () => {
  const collector = new TextCollector();
  for (const [tag, text] of [
    ['h1', 'Bees'],
    ['h2', 'Hives'],
    ['h3', 'Cells'],
    ['p', 'A cell has \\(\\N\\) sides.'],
    ['p', '- All alike.'],
  ]) {
    collector.open(tag, () => undefined);
    collector.addText(text, () => undefined);
    collector.close(tag);
  }
  const page = collector.result();
  const { quote } = describeSpan(page.text, { start: page.text.indexOf('A cell'), end: page.text.length })!;
  const places: Target[] = [
    quote,
    { ...quote, tex: 'A cell has \\(\\mathbb{N} \\) sides. - All alike.' },
  ].map((quote) => ({ work: WORK, path: 'Bee', quote }));
  const found = await locateAll(places, async () => page);
  expect(found.get(places[0])).toMatchObject({
    section: 'Hives',
    passage: 'A cell has \\(\\N\\) sides.\n- All alike.',
  });
  const text = exportMarkdown(entriesOf({}), { passageAt: () => found.get(places[1])!.passage });
  expect(text).toContain('> A cell has $\\mathbb{N}$ sides.\n>\n> \\- All alike.\n');
});

describe('for Obsidian', () => {
  const on = (path: string, title: string, more = {}) => ({
    target: { ...quoted('drone', path), title },
    ...more,
  });

  test('a file has front matter, a citation, sections, real tags and links to its notes', () => {
    const title = '1.2: "Sets" #1\n---';
    const entries = entriesOf(
      on('p1', title, { tags: ['key idea', '1960', 'a.b', 'مهم', '?'], created: '2026-03-04T10:00:00Z' }),
    );
    const [[path, text]] = exportObsidian(entries, {
      timeZone: 'UTC',
      archiveOf: () => ({ title: 'Maths', date: '2019-04-01' }),
      bookOf: () => ({ path: 'book', title: 'Counting', author: 'A. Writer' }),
      sectionAt: () => 'Notation',
      linkTo: ({ path }, entry) => `http://school.test/${path}${entry ? '?mark=(1)' : ''}`,
      realName: () => 'Ada L',
    });
    const [, head, body] = /^---\n([^]*?)\n---\n([^]*)$/.exec(text)!;
    expect(path).toBe('Counting/1.2 Sets 1 ---.md');
    expect(parse(head)).toEqual({
      title: '1.2: "Sets" #1 ---',
      book: 'Counting',
      author: 'A. Writer',
      archive: 'Maths',
      edition: '2019-04-01',
      source: `zim://${WORK}/p1`,
      url: 'http://school.test/p1',
      created: '2026-03-04',
      updated: '2026-03-04',
      tags: ['_1960', 'a-b', 'key-idea', 'مهم'],
    });
    expect(body).toMatch(
      /A\. Writer\. “.*”\. In \*Counting\*\. Maths, 2019-04-01\..*\n\n## Notation\n\n> drone/,
    );
    expect(body).toContain(
      'Ada L · 2026-03-04 · #_1960 #a-b #key-idea #مهم · [Open in Postil](http://school.test/p1?mark=%281%29)',
    );
  });

  test('an EPUB is one file, and no two files share a name or leave their folder', () => {
    const files = exportObsidian(
      entriesOf(
        on('b.epub/1.xhtml', 'One'),
        on('b.epub/2.xhtml', 'Two'),
        ...['Bee', 'BEE', 'Bee 2', '../..', 'con', '🐝'.repeat(300)].map((title, at) => on(`p${at}`, title)),
      ),
    );
    const names = ['b.epub', 'Bee', 'BEE 2', 'Bee 2 2', 'Untitled', 'con_', '🐝'.repeat(60)];
    expect([...files.keys()]).toEqual(names.map((name) => `${WORK}/${name}.md`));
    expect(files.get(`${WORK}/b.epub.md`)!.match(/^#+ .*/gm)).toEqual(['# b.epub', '## One', '## Two']);
  });
});
