import { finish } from '@postil/anchoring';
import fc from 'fast-check';
import { parse } from 'parse5';
import { previewInSteps, readHtml, readLinks, scanHtml, wordingOf } from '.';
import { walkHtml } from './walk';

const SOUP = [
  ...'p div b i a table tr td caption ul li h2 select option form svg math nobr pre button video template'
    .split(' ')
    .flatMap((tag) => [`<${tag}>`, `</${tag}>`]),
  ...[
    '<P CLASS=x>',
    '<a href="a&amp;b" id="c">',
    "<i id='d'/>",
    '<br/>',
    '</br>',
    '<path d="e"/>',
    '<hr >',
    '<b  x="1"y="2" z>',
    '<a/b>',
    '<q\nc="\r\n>" >',
  ],
  ...['<style>f<p></style>', '<script><!--<script></script>g--></script>', '<title>h</title>', '<noscript>'],
  ...['<!-- i -->', '<![CDATA[j]]>', '</body>', '</html>', '<foreignObject>', '<textarea>k</textarea>'],
  ...['word', ' two words ', '\r\n', '&lt;&notit;', '𝒳', '\0', '<', '\u00a0'],
];

function expectedEvents(node): string {
  if (node.nodeName === '#text') return node.value;
  const inner = ((node.content ?? node).childNodes ?? []).map(expectedEvents).join('');
  return node.tagName ? `⟨${node.tagName}${JSON.stringify(node.attrs)}${inner}⟩` : inner;
}

function events(html: string) {
  let seen = '';
  const visitor = {
    open: (tag, attributes) => (seen += `⟨${tag}${JSON.stringify(attributes)}`),
    text: (data) => (seen += data),
    close: () => (seen += '⟩'),
  };
  finish(walkHtml(html, visitor));
  return seen;
}

test('the walk meets the tree that the standard builds, wherever the input is cut into steps', () => {
  const soup = fc.array(fc.constantFrom(...SOUP), { maxLength: 25 }).map((parts) => parts.join(''));
  fc.assert(
    fc.property(soup, soup, fc.nat(40), (before, after, overlap) => {
      const padding = `<p>${'x'.repeat((1 << 16) - before.length - 7 + overlap)}</p>`;
      for (const html of [before + after, padding + before + after])
        expect(events(html) === expectedEvents(parse(html, { scriptingEnabled: false }))).toBe(true);
    }),
    { seed: 17, numRuns: 400 },
  );
});

test('a long page is handed over as it is read', () => {
  let seen = 0;
  const walk = walkHtml('<p>A line.'.repeat(50_000), { open() {}, close() {}, text: () => seen++ });
  walk.next();
  expect(seen).toBeGreaterThan(6000);
  expect(seen).toBeLessThan(7000);
});

test('a line of a million words, and tags nested a hundred thousand deep, are read to their end', () => {
  expect(readHtml(`<p>${'a '.repeat(1e6)}end`).text).toHaveLength(2e6 + 3);
  expect(readHtml(`${'<div>'.repeat(1e5)}deep`).text).toBe('deep');
});

test('a small page that stands for a huge tree is refused', () => {
  const unclosed = Array.from({ length: 3000 }, (_, at) => `<b id="${at}">`).join('');
  expect(() => readHtml(`<p>${unclosed}${'<p>x'.repeat(3000)}`)).toThrow('too many unclosed tags');
});

test('each stretch of the text has its role', () => {
  const { text, stretches } = readHtml(
    '<nav>Menu</nav><p>Said<table><td>Fact<div class="navbox">Box</div></table><ol class="references"><li>Note',
  );
  expect(stretches.map(({ start, end, role }) => `${role}: ${text.slice(start, end)}`)).toEqual([
    'navigation: Menu',
    'prose: Said',
    'table: Fact',
    'navigation: Box',
    'furniture: Note',
  ]);
});

test('the wording leaves out menus, footnote marks and the source of a formula', () => {
  const page =
    readHtml(`<title>T</title><p>Fish &amp; <b>ch</b>ips<sup class="mw-ref">[1]</sup>.<nav>Menu</nav>Next
    <math><semantics><mi>x</mi><annotation>{\\displaystyle x}</annotation></semantics></math> line`);
  expect(page.title).toBe('T');
  expect(wordingOf(page)).toBe('Fish & chips.\nNext x line');
});

test('formulas that only define commands stay in the text, as furniture that is not searched', () => {
  const preamble = String.raw`\(\newcommand{\card}[1]{\left| #1 \right\}}\) \( \def\d#1{{#1}} \let\a\b \)`;
  const said = String.raw`So \(\require{cancel}\cancel{x}\) and \(\card{A}\).`;
  const page = readHtml(`<div>${preamble}</div><p>${said}`);
  expect(page.text).toBe(`${preamble}\n${said}`);
  expect(wordingOf(page)).toBe(said);
  expect(page.stretches.map(({ role }) => role)).toEqual(['furniture', 'prose']);
});

test('references are sorted by what they are for, and count from the base', () => {
  const html = `<base href="../"><link rel="stylesheet" href="s.css"><style>p{background:url(b.png)}</style>
    <nav><a href="home">Home</a></nav><a href="two#top">2</a><a href="two">2</a><a href="#here">0</a>
    <a href="book.pdf">PDF</a><a href="https://outside.test/">Out</a><noscript><img src="n.png"></noscript>
    <img src="img/a%20b.png" srcset="img/c.png 2x, img/d.png 3x"><video poster="p.jpg"><track src="t.vtt"></video>`;
  expect(scanHtml('lessons/one', html)).toEqual({
    links: new Map([
      ['two', 2],
      ['book.pdf', 1],
    ]),
    navigation: new Set(['home']),
    resources: new Set(['s.css', 'b.png']),
    media: new Set(['book.pdf', 'n.png', 'img/a b.png', 'img/c.png', 'img/d.png', 'p.jpg', 't.vtt']),
  });
  expect(readHtml(html).links.map(({ href }) => href)).toEqual(readLinks(html).links.map(({ href }) => href));
});

test('a preview starts at its fragment, and a footnote is its own summary', () => {
  const html = `<html lang="fr"><h1>Rivers</h1><table><td><p>A box that stands before the text of the page.</table>
    <p>Short.<p>A river is a stream of water that flows <a href="Sea">to the <b>sea</b></a>.
    <h2 id="deltas">Deltas</h2><p>A delta forms where a river drops its silt.<ol><li id="n1">See Nile.</ol>`;
  const preview = (fragment?: string) => finish(previewInSteps(html, 'Rivers', fragment));
  expect(preview()).toEqual({
    title: 'Rivers',
    language: 'fr',
    summary: 'A river is a stream of water that flows to the sea.',
    links: [{ path: 'Sea', title: 'to the sea', count: 1 }],
  });
  expect(preview('deltas').summary).toBe('A delta forms where a river drops its silt.');
  expect(preview('n1').summary).toBe('See Nile.');
});
