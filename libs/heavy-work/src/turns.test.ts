import { Turns } from './turns';

const [ada, ben, cy] = [{ id: 'ada' }, { id: 'ben' }, { id: 'cy' }];

test('requesters alternate, however much the first has asked for', async () => {
  const turns = new Turns({ atOnce: 1 });
  const served: string[] = [];
  await Promise.all(
    [ada, ada, ada, ada, ben, ben, cy].map((who) => turns.run(who, async () => served.push(who.id))),
  );
  expect(served).toEqual(['ada', 'ben', 'cy', 'ada', 'ben', 'ada', 'ada']);
});

test('one requester never holds every place', async () => {
  const turns = new Turns({ atOnce: 2 });
  const served: string[] = [];
  const leave = await turns.enter(ada);
  const second = turns.run(ada, async () => served.push('ada'));
  await turns.run(ben, async () => served.push('ben'));
  leave();
  await second;
  expect(served).toEqual(['ben', 'ada']);
});

test('the queue is bounded for each and for all, and giving up makes room', async () => {
  const turns = new Turns({ atOnce: 1, waitingEach: 2, waiting: 3 });
  const gone = new AbortController();
  const leave = await turns.enter(ada);
  const abandoned = turns.enter({ ...ada, signal: gone.signal });
  const waiting = [turns.run(ada, async () => 1)];
  await expect(turns.enter(ada)).rejects.toMatchObject({ kind: 'rate-limited' });
  waiting.push(turns.run(ben, async () => 2));
  await expect(turns.enter(cy)).rejects.toMatchObject({ kind: 'unavailable' });
  gone.abort('hung up');
  await expect(abandoned).rejects.toBe('hung up');
  waiting.push(turns.run(cy, async () => 3));
  leave();
  expect(await Promise.all(waiting)).toEqual([1, 2, 3]);
});

test('work that fails gives up its turn, and leaving twice frees only one place', async () => {
  const turns = new Turns({ atOnce: 1, waiting: 0 });
  await expect(turns.run(ada, () => Promise.reject(new Error('No')))).rejects.toThrow('No');
  const leave = await turns.enter(ada);
  leave();
  leave();
  await turns.enter(ben);
  await expect(turns.enter(cy)).rejects.toMatchObject({ kind: 'unavailable' });
});
