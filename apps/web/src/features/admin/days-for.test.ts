import { daysFor } from './days-for';

test.each([
  [12, '18:00', '06:00', 1],
  [13, '18:00', '06:00', 2],
  [5, '12:30', '13:00', 10],
  [25, '00:00', '00:00', 2],
])('%d hours of downloading from %s until %s take %d days', (hours, from, to, days) =>
  expect(daysFor(hours * 3600, { from, to })).toBe(days),
);
