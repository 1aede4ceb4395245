import { isOpenToScripts } from './messages';

test.each<[any, boolean]>([
  [{ markId: 'note' }, false],
  [{ passage: { quote: { exact: 'Marked words' } } }, false],
  [{ position: 5 }, true],
  [{ fragment: 'top' }, true],
])('a frame whose scripts run is told to scroll to %j: %s', (place, isTold) =>
  expect(isOpenToScripts({ type: 'scrollTo', place })).toBe(isTold),
);
