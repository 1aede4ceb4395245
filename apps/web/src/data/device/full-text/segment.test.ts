import { termsOf } from '@postil/retrieval';
import { SegmentBuilder, shardOf, weightsOf } from './segment';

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
