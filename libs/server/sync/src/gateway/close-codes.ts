import { DomainError, isDatabaseFull } from '@postil/server/platform';
import { CloseCode, MalformedMessageError } from '@postil/sync-protocol';
import { RestoredError } from '../log/write-errors';

/** A message that is within the socket's limit, but too large for its kind. */
export class OversizedError extends MalformedMessageError {}

const CODES: Partial<Record<DomainError['kind'], number>> = {
  invalid: CloseCode.malformed,
  unauthenticated: CloseCode.notSignedIn,
  forbidden: CloseCode.notAllowed,
  'not-found': CloseCode.noSuchLayer,
  'too-large': CloseCode.tooLarge,
};

/** Only a deliberate refusal is final. Anything else lets the client keep its edits and try again. */
export function closeCodeFor(error: unknown): { code: number; reason: string } {
  if (error instanceof RestoredError) return { code: CloseCode.restarting, reason: error.message };
  if (error instanceof OversizedError) return { code: CloseCode.tooLarge, reason: error.message };
  if (error instanceof MalformedMessageError) return { code: CloseCode.malformed, reason: error.message };
  if (error instanceof DomainError) {
    return { code: CODES[error.kind] ?? CloseCode.tryAgainLater, reason: error.message };
  }
  const trouble = isDatabaseFull(error) ? "The server's disk is full" : 'The server cannot save just now';
  return { code: CloseCode.tryAgainLater, reason: `${trouble}; your notes stay on this device.` };
}
