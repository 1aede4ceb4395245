import { jest } from '@jest/globals';
import { UnreachableError } from '@postil/sync-client';
import { keepLoading } from './keep-loading';

const windowEvents = new EventTarget();
const page = Object.assign(new EventTarget(), { hidden: false });
Object.assign(globalThis, {
  document: page,
  addEventListener: windowEvents.addEventListener.bind(windowEvents),
});

const pass = (ms: number) => jest.advanceTimersByTimeAsync(ms);
const fail = (error: Error) => () => Promise.reject(error);
const UNREACHABLE = new UnreachableError(undefined);

let stop: () => void;
beforeEach(() => void jest.useFakeTimers());
afterEach(() => stop());

/** The steps answer one call each, and the last answers the rest. Returns what has been reported. */
function start(schedule: object, ...steps: (() => Promise<unknown>)[]) {
  const seen: unknown[] = [];
  const load = () => (steps.length > 1 ? steps.shift()! : steps[0])();
  stop = keepLoading(load, schedule, ({ value, error }) => seen.push(error ?? value));
  return seen;
}

test('asks until a server that was out of reach answers, less and less often', async () => {
  const seen = start({}, ...Array(6).fill(fail(UNREACHABLE)), async () => 'here');
  await pass(3400);
  expect(seen).toEqual(Array(3).fill(UNREACHABLE));
  await pass(600_000);
  expect(seen).toEqual([...Array(6).fill(UNREACHABLE), 'here']);
});

test('asks again after a refusal only when the network returns', async () => {
  const refusal = new Error('No');
  const seen = start({}, fail(refusal), async () => 'yes');
  await pass(600_000);
  page.dispatchEvent(new Event('visibilitychange'));
  await pass(0);
  expect(seen).toEqual([refusal]);
  windowEvents.dispatchEvent(new Event('online'));
  await pass(0);
  expect(seen).toEqual([refusal, 'yes']);
});

test('polls through a failure, and ends when the answer says so', async () => {
  const busy = new Error('Busy');
  const againMs = (state: string) => (state === 'done' ? undefined : 500);
  const seen = start(
    { againMs },
    async () => 'running',
    fail(busy),
    async () => 'done',
  );
  await pass(600_000);
  expect(seen).toEqual(['running', busy, 'done']);
});

test('what was refused is not asked again, unless a poll had begun', async () => {
  const refused = new Error('Too slow');
  const seen = start({ againMs: () => 500 }, fail(refused), async () => 'again');
  await pass(600_000);
  expect(seen).toEqual([refused]);
});

test('a hidden tab stops polling, and asks as soon as it is back', async () => {
  const seen = start({ againMs: 500 }, async () => page.hidden);
  page.hidden = true;
  await pass(600_000);
  page.hidden = false;
  page.dispatchEvent(new Event('visibilitychange'));
  await pass(0);
  expect(seen).toEqual([false, false]);
});

test('once stopped, it sends no request that waited and reports no late answer', async () => {
  const asked = jest.fn(() => new Promise((resolve) => setTimeout(resolve, 1000, 'late')));
  for (const [afterMs, calls] of [
    [150, 0],
    [0, 1],
  ]) {
    const seen = start({ afterMs, againMs: 500 }, asked);
    await pass(100);
    stop();
    await pass(600_000);
    expect([seen, asked.mock.calls.length, jest.getTimerCount()]).toEqual([[], calls, 0]);
  }
});
