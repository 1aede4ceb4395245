import { SharedWork } from './shared-work';

test('work is done once for all who ask, and stops only when the last has gone', async () => {
  const shared = new SharedWork<string>();
  const signals: AbortSignal[] = [];
  const ask = (signal?: AbortSignal) =>
    shared.run('same', { id: 'ada', signal }, ({ signal }) => {
      signals.push(signal);
      return new Promise((resolve) => signal.addEventListener('abort', () => resolve('stopped')));
    });
  const [first, second] = [new AbortController(), new AbortController()];
  const results = Promise.all([ask(first.signal), ask(second.signal)]);
  first.abort();
  expect(signals.map(({ aborted }) => aborted)).toEqual([false]);
  second.abort();
  void ask();
  expect(await results).toEqual(['stopped', 'stopped']);
  expect(signals.map(({ aborted }) => aborted)).toEqual([true, false]);
});
