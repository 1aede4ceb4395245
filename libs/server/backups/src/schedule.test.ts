import { isDue } from './schedule';

const HOUR = 3_600_000;

/** The day and hour of each backup in a week, on a server that is on at these hours. */
function week(isOn, state = {}) {
  const start = new Date(2027, 0, 4, 10);
  let last = { nightly: true, triedAt: start, madeAt: start, error: null, ...state };
  const made = [];
  for (let now = start; now < new Date(2027, 0, 9); now = new Date(now.getTime() + HOUR)) {
    if (!isOn(now.getHours()) || !isDue(last as any, now)) continue;
    made.push(`${now.getDate()}th at ${now.getHours()}`);
    last = { ...last, triedAt: now, madeAt: now, error: null };
  }
  return made;
}

const always = () => true;

test('a server that stays on makes one each night', () =>
  expect(week(always)).toEqual(['5th at 1', '6th at 1', '7th at 1', '8th at 1']));

test('one that is off at night makes one each school day', () =>
  expect(week((hour) => hour >= 8 && hour < 16)).toEqual(['5th at 9', '6th at 8', '7th at 8', '8th at 8']));

test('a clock that was set back does not stop them', () =>
  expect(week(always, { triedAt: new Date(2031, 0, 1) })[0]).toBe('4th at 10'));

test('a failure is tried again in an hour, but not a backup that went to the other folder', () => {
  expect(week(always, { error: 'The disk is full.', madeAt: null })[0]).toBe('4th at 11');
  expect(week(always, { error: 'The stick is out.' })[0]).toBe('5th at 1');
});

test('none is made when they are turned off', () => expect(week(always, { nightly: false })).toEqual([]));
