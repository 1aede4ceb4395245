import { errorCode } from '../system-error';

const OUTAGE_CODES = new RegExp(
  [
    'ECONN(REFUSED|RESET|ABORTED)|EPIPE|ETIMEDOUT|E(HOST|NET)UNREACH|ENOTFOUND|EAI_AGAIN',
    // SQLSTATE: lost connection, no resources, shutting down or starting, read-only standby, idle too long.
    '08...|53...|57P0[123]|25006|25P03',
    // Prisma: unreachable, timed out, closed, no free connection, expired transaction, too many clients.
    'P10(01|02|08|17)|P20(24|28|37)',
  ]
    .map((codes) => `^(${codes})$`)
    .join('|'),
);

// The driver gives these no code.
const OUTAGE_MESSAGES =
  /Connection terminated|timeout (exceeded when trying to connect|expired)|Query read timeout|is not queryable|pool after calling end/;

const OUTAGE_KINDS = /^(DatabaseNotReachable|ConnectionClosed|SocketTimeout|TooManyConnections)$/;

interface Wrapped {
  message?: string;
  kind?: string;
  originalCode?: string;
  cause?: unknown;
  meta?: { driverAdapterError?: unknown };
}

/** An error and those inside it: Prisma wraps its adapter's error, which wraps the driver's. */
function* unwrap(error: unknown): Generator<Wrapped> {
  if (typeof error !== 'object' || error === null) return;
  const wrapped: Wrapped = error;
  yield wrapped;
  yield* unwrap(wrapped.meta?.driverAdapterError ?? wrapped.cause);
}

function hasCode(error: unknown, codes: RegExp): boolean {
  return [...unwrap(error)].some((each) => codes.test(each.originalCode ?? errorCode(each)));
}

/** True when the same request may well succeed once PostgreSQL is back. */
export function isDatabaseDown(error: unknown): boolean {
  return (
    hasCode(error, OUTAGE_CODES) ||
    [...unwrap(error)].some(
      ({ kind = '', message = '' }) => OUTAGE_KINDS.test(kind) || OUTAGE_MESSAGES.test(message),
    )
  );
}

export function isDatabaseFull(error: unknown): boolean {
  return hasCode(error, /^53100$/);
}

export function isDuplicate(error: unknown): boolean {
  return hasCode(error, /^(P2002|23505)$/);
}

/** A value is too long for a row of an index, which holds 2,704 bytes. */
export function isTooLongToIndex(error: unknown): boolean {
  return hasCode(error, /^54000$/);
}

export function isDeadlock(error: unknown): boolean {
  return hasCode(error, /^(P2034|40P01)$/);
}

/** A row that the query needed was deleted meanwhile. */
export function isMissingRow(error: unknown): boolean {
  return hasCode(error, /^(P2003|P2025|23503)$/);
}
