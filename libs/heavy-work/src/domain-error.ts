export type DomainErrorKind =
  | 'invalid'
  | 'unauthenticated'
  | 'forbidden'
  | 'not-found'
  | 'conflict'
  | 'gone'
  | 'changed'
  | 'too-large'
  | 'unsupported'
  | 'rate-limited'
  | 'unavailable';

/** A refusal that any transport can pass on. The message is one plain sentence, fit to show to a pupil. */
export class DomainError extends Error {
  /** Further members of the problem, for programs to read. */
  details?: object;

  constructor(
    readonly kind: DomainErrorKind,
    message: string,
    readonly retryAfterSeconds?: number,
  ) {
    super(message);
  }
}
