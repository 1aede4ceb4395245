import { termsOf } from '@postil/retrieval';
import { SegmentBuilder, shardOf, weightsOf } from './segment';
import { snippetOf } from './snippet';

function segmentOf(...articles: [entry: number, title: string, text: string][]) {
  const builder = new SegmentBuilder();
  for (const article of articles) builder.add(...article);
  return builder.finish();
}

test('a term is found in every segment, and weighs most in a title', () => {
  const segments = [
    segmentOf([70_000, 'Lake', 'Rivers and more rivers feed it.'], [3, 'Hill', 'Dry ground.']),
    segmentOf([12, 'River', 'It flows.'], [5, 'Sea', 'A river ends here at last.']),
  ];
  const [term] = termsOf('river');
  const weights = weightsOf(
    term,
    segments.flatMap((segment) => segment.get(shardOf(term)) ?? []),
  );
  expect([...weights].sort((a, b) => b[1] - a[1]).map(([entry]) => entry)).toEqual([12, 70_000, 5]);
});

test.each([
  [
    `A flood. ${'Calm water. '.repeat(40)}Floods leave mud. ${'Calm water. '.repeat(40)}`,
    'flood mud',
    'Floods|mud',
  ],
  ['大多数河流发源于泉水或融化的积雪。', '发源于', '发源|于'],
  ['Nothing of the kind.', 'flood', ''],
])('the snippet of text %# marks the words where most of them meet', (text, query, marked) => {
  const snippet = snippetOf(text, termsOf(query));
  expect(snippet.flatMap((part) => (part.match ? part.text : [])).join('|')).toBe(marked);
  expect(text).toContain(
    snippet
      .map((part) => part.text)
      .join('')
      .replaceAll('…', ''),
  );
});
