import { setImmediate as nextTurn } from 'node:timers/promises';
import { LargeReads } from './large-reads';

test("a user's third large read waits, while their small ones and other users' go on", async () => {
  const reads = new LargeReads();
  const sending = new Map<string, () => void>();
  const send = (name: string, userId: string, bytes: number) =>
    reads.run(
      userId,
      async () => bytes,
      Number,
      () => new Promise<void>((done) => sending.set(name, done)),
    );
  for (const name of ['first', 'second', 'third']) void send(name, 'ada', 5e6);
  void send('small', 'ada', 100);
  void send('other', 'bob', 5e6);
  await nextTurn();
  expect([...sending.keys()].sort()).toEqual(['first', 'other', 'second', 'small']);
  sending.get('first')!();
  await nextTurn();
  expect(sending.has('third')).toBe(true);
});
