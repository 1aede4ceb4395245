/** A document is not what it should be. The message is one sentence that names the cause. */
export class FormatError extends Error {
  override readonly name = 'FormatError';
}
