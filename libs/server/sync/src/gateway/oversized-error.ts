import { MalformedMessageError } from '@postil/sync-protocol';

/** A message that is within the socket's limit, but too large for its kind. */
export class OversizedError extends MalformedMessageError {}
