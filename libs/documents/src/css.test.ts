import { cssAddresses, srcsetCandidates, withoutCssComments } from './css';

test.each([
  ['a{b:URL( a.png ),url("b (1).png"),url(\'c.png\')}', ['a.png', 'b (1).png', 'c.png']],
  ['@import "a.css" print;@import url(b.css);', ['@a.css', '@b.css']],
  ['a{b:url(my\\ a.png),url("caf\\e9 .png")}', ['my a.png', 'café.png']],
  ['/* url(a.png) */ a{content:"url(b.png) /*";b:url(c/*.png)}', ['c/*.png']],
  ['a{b:url(#mask),url("data:image/svg+xml,<a b=\'url(c)\'/>"),url()} @namespace url(ns);', []],
  ["a{content:'never closed\n;b:url(a.png)}", ['a.png']],
])('%s loads %j', (css, expected) =>
  expect(Array.from(cssAddresses(css), ({ href, isImport }) => (isImport ? '@' : '') + href)).toEqual(
    expected,
  ),
);

test.each(['/* ', 'url(', 'url("', '"\\', '@import ', ' '])(
  'a sheet of nothing but %j is read in one pass',
  (piece) => expect([...cssAddresses(`url(${piece.repeat(500_000)}`)]).toEqual([]),
);

test('comments go, but not what looks like one in a string', () =>
  expect(withoutCssComments('a/* b */{content:"/* c */"}')).toBe('a{content:"/* c */"}'));

test('an address in a srcset may hold a comma', () =>
  expect(srcsetCandidates('a,b.png 2x,c.png, d.png 480w')).toEqual([
    { href: 'a,b.png', size: '2x' },
    { href: 'c.png', size: '' },
    { href: 'd.png', size: '480w' },
  ]));
