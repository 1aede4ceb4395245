import { formatSize } from '@postil/planner';
import { noSuchLayer } from '@postil/server/layers';
import { DomainError } from '@postil/server/platform';

/** The database was put back from a backup since the writer last read it. */
export class RestoredError extends DomainError {
  constructor() {
    super('unavailable', 'The server was restored from a backup, so this device has to sync again.');
  }
}

export const malformedUpdate = (): DomainError => new DomainError('invalid', 'This is not a Yjs update.');

export const updateTooLarge = (limit: number): DomainError =>
  new DomainError(
    'too-large',
    `This is more than the ${formatSize(limit)} that the server accepts in one message.`,
  );

/** The error for a negative outcome of `append_sidecar_updates`. */
export function refusalOf(outcome: number, quota: number): DomainError {
  if (outcome === -1) return new RestoredError();
  if (outcome === -2) return noSuchLayer();
  if (outcome === -3) return new DomainError('forbidden', 'These notes were removed from the group.');
  if (outcome === -5)
    return new DomainError('too-large', 'These notes have reached the most that one layer can hold.');
  return new DomainError('too-large', `Your notes have filled their ${formatSize(quota)} on this server.`);
}
