/** A moment of a video or a stretch of it, in seconds. */
export interface MediaTime {
  start: number;
  end?: number;
}

/** As a player shows it: `4:05`, or `1:04:05`. */
export function clockTime(seconds: number): string {
  const whole = Math.floor(seconds);
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  const padded = (count: number): string => String(count).padStart(2, '0');
  return `${hours ? `${hours}:${padded(minutes)}` : minutes}:${padded(whole % 60)}`;
}

export const toMillisecond = (seconds: number): number => Math.round(seconds * 1000) / 1000;

/** From seconds, `MM:SS` or `H:MM:SS`, each with any fraction. */
export const secondsIn = (clock: string): number =>
  toMillisecond(clock.split(':').reduce((sum, part) => sum * 60 + Number(part), 0));

const CLOCK = String.raw`\d{1,9}(?::[0-5]\d){0,2}(?:\.\d*)?`;
const TEMPORAL = new RegExp(`^(?:npt:)?(${CLOCK})?(?:,(${CLOCK}))?$`);

/** The time in a W3C media fragment, such as `t=10,20`. As the standard says, the last valid one counts. */
export function timeInFragment(fragment: string): MediaTime | undefined {
  for (const value of new URLSearchParams(fragment).getAll('t').reverse()) {
    const [, from, to] = TEMPORAL.exec(value) ?? [];
    const start = secondsIn(from ?? '0');
    if (to ? secondsIn(to) > start : from) return to ? { start, end: secondsIn(to) } : { start };
  }
  return undefined;
}

export const timeFragment = ({ start, end = start }: MediaTime): string =>
  `t=${(end > start ? [start, end] : [start]).map(toMillisecond).join()}`;
