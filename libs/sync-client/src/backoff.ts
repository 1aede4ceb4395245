const FIRST_DELAY_MS = 1000;
const LONGEST_DELAY_MS = 15_000;

/** A random share of a doubling delay, so a school's devices do not all return in the same instant. */
export const retryDelay = (failures: number, random: () => number = Math.random): number =>
  (0.1 + 0.9 * random()) * Math.min(FIRST_DELAY_MS * 2 ** failures, LONGEST_DELAY_MS);
