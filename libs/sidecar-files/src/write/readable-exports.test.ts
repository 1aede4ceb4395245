import MarkdownIt from 'markdown-it';
import { exportCsv } from '..';
import { exportMarkdown } from '../exports';
import { layerWithEveryKind, quoted, TestLayer } from '../testing/layer';

function noted(text: string) {
  const layer = new TestLayer(text);
  layer.sidecar.add({
    kind: 'highlight',
    target: { ...quoted(text), title: text },
    note: text,
    tags: [text],
  });
  return layer.entries;
}

test.each(['=1+1', '+1', '-1', '@SUM(A1)', '\t=1', ' =1', '＝1'])(
  '%j stays text in every CSV cell',
  (text) => {
    const csv = exportCsv(noted(text));
    expect(csv.split(`"'${text}"`)).toHaveLength(6);
    expect(csv).not.toContain(`"${text}"`);
  },
);

test('CSV has a byte-order mark, CRLF rows and doubled quotes', () => {
  const csv = exportCsv(noted('a "b",\nc'));
  expect(csv).toMatch(/^\ufeffArticle,Kind,Passage,Note,.*\r\n"a ""b"",\nc","highlight",/);
  expect(csv.split('\r\n')).toHaveLength(3);
});

test('Markdown lists each page, its passages and their threads', () => {
  const markdown = exportMarkdown(layerWithEveryKind().entries, { label: 'Class 7' });
  expect(markdown).toMatch(/^# Class 7\n/);
  expect(markdown).toMatch(/> round dance\n\n\*\*Look\*\*[^>]*ada · 2019-03-04[^>]*\*\*Reply\*\*\n\nWhy\?/);
  expect(markdown).toContain('## [Honey bee](zim://wikipedia_en_bees/A/Honey_bee)');
  expect(markdown).toContain('Links to [Plant](zim://wikibooks_en_all/Plant): “flower”');
});

const render = (text: string) => new MarkdownIt({ html: true }).render(exportMarkdown(noted(text)));

test.each(['<img src=x>', '\\\\<img src=x>', '![a](http://example.org/a.png)', ' ```\n```\n<img src=x>'])(
  '%j does not become an element in a Markdown viewer',
  (text) => expect(render(text)).not.toContain('<img'),
);

test('fenced code is kept as typed, and an open fence ends with its note', () => {
  expect(render('```\n<div>')).toContain('<code>&lt;div&gt;\n</code>');
});
