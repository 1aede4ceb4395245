import { rootFinder } from './threads';

test.each(['first', 'last'])('a chain of 3,000 replies is walked once, asked from its %s', (end) => {
  let steps = 0;
  const rootOf = rootFinder((reply: number) => (steps++, reply === 0 ? undefined : reply - 1));
  const replies = Array.from({ length: 3001 }, (_, at) => (end === 'first' ? at : 3000 - at));
  expect(new Set(replies.map(rootOf))).toEqual(new Set([0]));
  expect(steps).toBe(3001);
});

test('a loop has no root, and nor has what leads into it', () => {
  const parents: Record<string, string> = { a: 'b', b: 'a', c: 'a', self: 'self', e: 'root' };
  const rootOf = rootFinder((name: string) => parents[name]);
  expect(['c', 'a', 'b', 'self'].map(rootOf)).toEqual([undefined, undefined, undefined, undefined]);
  expect(['e', 'root'].map(rootOf)).toEqual(['root', 'root']);
});
