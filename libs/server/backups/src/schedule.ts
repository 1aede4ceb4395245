import type { Prisma } from '@postil/server/platform';

export type BackupState = Prisma.BackupStateGetPayload<object>;

const HOUR_MS = 3_600_000;
const NIGHT = { from: 1, until: 5 };
/** Longer than the night, so that each night has one backup. */
const LEAST_GAP_HOURS = 6;
/** Many schools switch the server off at night. It then makes one soon after it starts, on most mornings. */
const LONGEST_GAP_HOURS = 23;
const RETRY_HOURS = 1;

export function isDue({ nightly, triedAt, madeAt, error }: BackupState, now: Date): boolean {
  // Either way, since a school's clock may be set back.
  const hours = Math.abs(now.getTime() - triedAt.getTime()) / HOUR_MS;
  const hasFailed = error !== null && madeAt?.getTime() !== triedAt.getTime();
  const isNight = now.getHours() >= NIGHT.from && now.getHours() < NIGHT.until;
  const wasNight = triedAt.getHours() >= NIGHT.from && triedAt.getHours() < NIGHT.until;
  // After a night's backup, the next night is worth waiting for.
  const longest = wasNight ? LONGEST_GAP_HOURS + 2 : LONGEST_GAP_HOURS;
  return nightly && hours >= (hasFailed ? RETRY_HOURS : isNight ? LEAST_GAP_HOURS : longest);
}

/** For the admin's overview. */
export const backupProblems = ({ nightly, error }: BackupState): string[] =>
  error ? [error] : nightly ? [] : ['Nightly backups are turned off.'];
