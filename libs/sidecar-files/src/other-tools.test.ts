import { readdirSync, readFileSync } from 'node:fs';
import { readHtml } from '@postil/documents/text';
import { describeWithSharedData, sharedPath } from '../../../tests/support/shared-data';
import { brokenRules, brokenRulesOfExport } from '../../../tests/support/w3c';
import { layerWithEveryKind, TestLayer, WORK } from './testing/layer';

describeWithSharedData("the W3C's schemas and samples", () => {
  const sample = (name: string) => JSON.parse(readFileSync(sharedPath('w3c/samples', name), 'utf8'));

  test('the rules catch the samples that are known to break one', () => {
    expect(brokenRules('annotation', sample('anno11.json'))).toHaveLength(1);
    expect(brokenRules('annotation', sample('anno26.json'))).toEqual([]);
  });

  test('an export of every kind keeps the rules, and so does an empty one', async () => {
    expect(brokenRulesOfExport(await layerWithEveryKind().export())).toEqual([]);
    expect(brokenRulesOfExport(await new TestLayer().export())).toEqual([]);
  });

  test('each sample annotation is kept once, with all its fields, and exported within the rules', async () => {
    const names = readdirSync(sharedPath('w3c/samples')).filter((name) => name.startsWith('anno'));
    expect(names).toHaveLength(41);
    for (const original of names.map(sample)) {
      const [layer, next] = [new TestLayer(), new TestLayer()];
      expect(await layer.import(original)).toEqual({ imported: 1, unchanged: 0, skipped: [] });
      expect((await layer.import(original)).unchanged).toBe(1);
      const file = await layer.export();
      expect(brokenRulesOfExport(file)).toEqual([]);
      const [item] = file.first.items;
      const { bodyValue, ...fields } = original;
      expect({ ...item, ...item.postil.extra }).toMatchObject(fields);
      if (bodyValue) expect(item.body[0].value).toBe(bodyValue);
      await next.import(file);
      expect((await next.export()).first.items).toEqual([item]);
    }
  });

  test('collections and pages are read, and what they only point to is listed', async () => {
    const reports = ['collection1', 'example41', 'example42'].map((name) =>
      new TestLayer().import(sample(`${name}.json`)),
    );
    const listed = (id: string) => [{ id, reason: expect.stringContaining('only its address') }];
    expect(await Promise.all(reports)).toEqual([
      { imported: sample('collection1.json').first.items.length, unchanged: 0, skipped: [] },
      { imported: 0, unchanged: 0, skipped: listed('http://example.org/page1') },
      { imported: 2, unchanged: 0, skipped: listed('http://example.org/page2') },
    ]);
  });

  test('fields that break the rules are exported aside', async () => {
    const layer = new TestLayer();
    const junk = {
      id: 7,
      created: 'last week',
      rights: 'all mine',
      creator: 'Bo Li',
      body: { id: 'no uri' },
    };
    await layer.import([{ ...junk, type: 'Annotation', target: `zim://${WORK}/Bee` }, ...hypothesisRows]);
    const file = await layer.export();
    expect(brokenRulesOfExport(file)).toEqual([]);
    expect(file.first.items[0]).toMatchObject({ creator: { name: 'Bo Li' }, postil: { extra: junk } });
  });
});

const uri = 'https://en.wikipedia.org/wiki/Honey_bee';
const row = (id: string, minute: number, rest: object) => ({
  id,
  uri,
  created: `2021-05-06T07:0${minute}:09.123456+00:00`,
  updated: '2021-06-01T02:00:00+02:00',
  user: 'acct:bo@hypothes.is',
  group: '__world__',
  tags: [],
  document: { title: ['Honey bee'] },
  target: [{ source: uri }],
  ...rest,
});
const selector = [
  { type: 'RangeSelector', startContainer: '/p[1]', startOffset: 0, endContainer: '/p[1]', endOffset: 4 },
  { type: 'TextPositionSelector', start: 40, end: 44 },
  { type: 'TextQuoteSelector', exact: 'hive', prefix: 'in a\n ', suffix: ' of wax' },
];
const hypothesisRows = [
  row('c3', 3, { text: 'Third', references: ['a1', 'b2'] }),
  row('b2', 2, { text: 'Second', references: ['a1'], user_info: { display_name: 'Cy' } }),
  row('a1', 1, { text: 'First', tags: ['wax'], target: [{ source: uri, selector }] }),
  row('d4', 4, { text: 'Elsewhere', uri: 'https://example.org/a', target: [] }),
];

test.each([
  ['export', { export_date: '2024-01-01T00:00:00Z', annotations: hypothesisRows }],
  ['search reply', { total: 4, rows: hypothesisRows }],
  [
    'search reply with separate replies',
    { rows: hypothesisRows.slice(2), replies: hypothesisRows.slice(0, 2) },
  ],
  ['list', hypothesisRows],
  ['JSON Lines', hypothesisRows.map((one) => JSON.stringify(one)).join('\r\n')],
])("Hypothesis's %s keeps passages, threads, dates and names", async (_shape, file) => {
  const layer = new TestLayer();
  expect(await layer.import(file)).toEqual({ imported: 4, unchanged: 0, skipped: [] });
  const byNote = Object.fromEntries(layer.annotations.map((annotation) => [annotation.note, annotation]));
  expect(byNote.First).toMatchObject({
    kind: 'highlight',
    target: { work: WORK, path: 'Honey_bee', title: 'Honey bee', position: 40, quote: { exact: 'hive' } },
    tags: ['wax'],
    created: '2021-05-06T07:01:09.123456Z',
    modified: '2021-06-01T00:00:00.000Z',
    imported: { creator: 'bo', extra: { group: '__world__' } },
  });
  const inThread = { kind: 'reply', replyTo: { id: byNote.First.id }, target: { path: 'Honey_bee' } };
  expect(byNote.Second).toMatchObject({ ...inThread, turn: 0, imported: { creator: 'Cy' } });
  expect(byNote.Third).toMatchObject({ ...inThread, turn: 1 });
  expect(byNote.Elsewhere).toMatchObject({ kind: 'page-note', target: { path: 'https://example.org/a' } });
  expect((await layer.import(file)).unchanged).toBe(4);
  expect((await layer.import(await layer.export())).unchanged).toBe(4);
});

test("a W3C reply takes its thread's page, and replies in a ring are kept", async () => {
  const layer = new TestLayer();
  const note = (id: string, target: string) => ({
    id: `urn:x:${id}`,
    type: 'Annotation',
    bodyValue: id,
    target,
  });
  const served = `http://localhost:8080/content/${WORK}_maxi_2023-09/A/Caf%C3%A9`;
  await layer.import([note('a', served), note('b', 'urn:x:a'), note('c', 'urn:x:d'), note('d', 'urn:x:c')]);
  expect(layer.annotations.map(({ kind }) => kind).sort()).toEqual([
    'page-note',
    'page-note',
    'reply',
    'reply',
  ]);
  expect(layer.annotations[1].target).toEqual({ work: WORK, path: 'A/Café' });
});

describe('old section anchors', () => {
  const html = `<h1>Bee</h1><p>A queen rules.</p><h2><span id="Life_cycle">Life cycle</span></h2>
    <p>The queen lays eggs.</p><h2 id="mwAB">Food</h2><p>Nectar.</p>`;
  const readArticle = async (path: string) =>
    path.includes('Bee') ? { ...readHtml(html), archiveId: 'x' } : undefined;
  const file = [
    { id: 1, article: 'A/Bee.html', sectionId: 'Life_cycle', text: 'queen', note: 'Which?' },
    { anchor: { articleUrl: 'A/Bee', heading: 'food' }, content: 'Yum', createdAt: 1_500_000_000_000 },
    { type: 'Annotation', target: `zim://${WORK}/Bee#Life_cycle` },
    {
      type: 'Annotation',
      target: { source: `zim://${WORK}/Bee`, selector: { type: 'FragmentSelector', value: 'Food' } },
    },
    { article: 'Bee', section: 'Sting' },
    { article: 'Wasp', heading: 'Food' },
  ];

  test('become ranges where the archive has the section, and are kept where it has not', async () => {
    const layer = new TestLayer();
    expect((await layer.import(file, { readArticle })).imported).toBe(6);
    const quotes = layer.annotations.map(({ target }) => target.quote);
    expect(quotes.map((quote) => quote?.exact)).toEqual([
      'queen',
      'Food',
      'Life cycle',
      'Food',
      undefined,
      undefined,
    ]);
    expect(quotes[0]!.suffix).toMatch(/^ lays/);
    expect(layer.annotations[1]).toMatchObject({ note: 'Yum', created: '2017-07-14T02:40:00.000Z' });
    expect((await layer.import(file)).unchanged).toBe(6);
    expect((await layer.import(await layer.export())).unchanged).toBe(6);
  });

  test('are kept as they are without the archive', async () => {
    const layer = new TestLayer();
    await layer.import(file);
    expect(layer.annotations[0]).toMatchObject({
      note: 'Which?',
      target: { section: { id: 'Life_cycle', text: 'queen' } },
    });
    expect((await layer.import(file, { readArticle })).unchanged).toBe(6);
  });
});
