import type { Hours } from '@postil/api-schema';

const DAY_MINUTES = 24 * 60;

const minutesOf = (time: string): number => Number(time.slice(0, 2)) * 60 + Number(time.slice(3));

/** How many days' allowed hours it takes to download for this long. Equal times mean the whole day. */
export function daysFor(seconds: number, { from, to }: Pick<Hours, 'from' | 'to'>): number {
  const minutesADay = (minutesOf(to) - minutesOf(from) + DAY_MINUTES) % DAY_MINUTES || DAY_MINUTES;
  return Math.ceil(seconds / 60 / minutesADay);
}
