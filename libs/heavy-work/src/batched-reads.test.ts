import { BatchedReads } from './batched-reads';

test('a crowd shares a few reads, and nobody is answered by one that began before they asked', async () => {
  const sizes: number[] = [];
  const reads = new BatchedReads(async (keys: number[]) => {
    const turn = sizes.push(keys.length);
    return keys.map((key) => ({ key, turn }));
  });
  const keys = [0, ...Array(150).keys()];
  const answers = await Promise.all(keys.map((key) => reads.read(key)));
  expect(sizes).toEqual([1, 100, 50]);
  expect(answers.map(({ key }) => key)).toEqual(keys);
  expect(answers.slice(0, 2).map(({ turn }) => turn)).toEqual([1, 2]);
});

test('a failure reaches all who wait, and the next caller gets a fresh read', async () => {
  let isDown = true;
  const reads = new BatchedReads(async (keys: string[]) => {
    if (isDown) throw new Error('down');
    return keys;
  });
  const outcomes = await Promise.allSettled([reads.read('a'), reads.read('b')]);
  expect(outcomes.map(({ status }) => status)).toEqual(['rejected', 'rejected']);
  isDown = false;
  expect(await reads.read('c')).toBe('c');
});
