import fc from 'fast-check';
import { resolveReference } from './references';

const pathsOf = (href, from = 'A/Page', base?) => resolveReference({ href, from, base }).paths;

test.each([
  ['Other', 'A/Page', ['A/Other']],
  ['../I/m/a%20b.png', 'A/Page', ['I/m/a b.png']],
  ['/-/style.css', 'A/Page', ['-/style.css']],
  ['../../../top', 'A/Page', ['top']],
  ['c%23.html', 'index', ['c#.html']],
  ['100%_sure', 'index', ['100%_sure']],
  ['a+b%2Bc%253F', 'index', ['a+b+c%3F']],
  ['%F0%9F%A5%B3', 'index', ['🥳']],
  ['next', 'what?/50%/c#', ['what?/50%/next']],
  ['a.png?v=1%262', 'index', ['a.png?v=1&2', 'a.png?v=1%262', 'a.png']],
  ['../', 'site.test/quiz/one', ['site.test/']],
  ['/about', 'site.test/quiz/one', ['site.test/about', 'about']],
  ['https://cdn.test/x.js', 'A/site.test/', ['A/cdn.test/x.js']],
  ['https://cdn.test/x.js', 'A/Page', []],
])('%s in %s means %j', (href, from, paths) => {
  expect(pathsOf(href, from)).toEqual(paths);
});

test('<base> moves addresses, but a fragment stays on its page', () => {
  expect(pathsOf('x', 'A/Page', '../B/')).toEqual(['B/x']);
  expect(resolveReference({ href: '#%C3%A9', from: 'A/Page', base: '../B/' })).toEqual({
    paths: ['A/Page'],
    fragment: 'é',
  });
});

test('no spelling of a parent folder reaches the source', () => {
  for (const href of ['..%2F..%2Fauth%2Fme', 'x%2F.%2Fy', '..%5C..%5Cauth'])
    expect(pathsOf(href)).toEqual([]);
  expect(pathsOf('a?/../../auth')).toEqual(['A/a']);
  expect(pathsOf('#', '../../auth/me')).toEqual([]);
});

test('only web and mail addresses lead outside', () => {
  const outside = (href) => resolveReference({ href, from: 'index' }).outside;
  expect(['//site.test/a', 'mailto:a@site.test'].map(outside)).toEqual([
    'https://site.test/a',
    'mailto:a@site.test',
  ]);
  for (const href of [
    ' JavaScript:alert(1)',
    'data:text/html,x',
    'file:///etc',
    'blob:https://archive.invalid/x',
  ])
    expect(resolveReference({ href, from: 'index' })).toEqual({ paths: [], fragment: '' });
});

test('an address leads to the same entry whether or not it has to be parsed', () => {
  const pieces = [
    '../',
    './',
    '/',
    '.',
    'a',
    'é',
    '(b)',
    '_',
    '%20',
    ':',
    ' ',
    '\\',
    '|',
    '^',
    '🥳',
    "'",
    '"',
    '<',
    '\u007f',
  ];
  const text = fc
    .array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 6 })
    .map((each) => each.join(''));
  fc.assert(
    fc.property(text, text, (href, from) => {
      expect(pathsOf(href, from)).toEqual(pathsOf(href, from, ''));
    }),
    { seed: 17, numRuns: 2000 },
  );
});
