/** The pack cannot be written just now. What there is of it stays, and can be resumed. */
export class OutputError extends Error {
  override readonly name = 'OutputError';
}
