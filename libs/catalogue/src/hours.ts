import type { Hours } from '@postil/api-schema';

/** Throws a `RangeError` for an unknown time zone. Equal times mean the whole day. */
export function isWithinHours(hours: Hours | null, now: Date): boolean {
  if (!hours) return true;
  const { from, to, timeZone } = hours;
  const time = now.toLocaleTimeString('en-GB', {
    timeZone,
    hour: '2-digit',
    minute: '2-digit',
    hourCycle: 'h23',
  });
  return from < to ? time >= from && time < to : time >= from || time < to;
}
