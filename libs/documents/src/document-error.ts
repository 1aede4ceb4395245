export type DocumentFault = 'damaged' | 'password' | 'protected' | 'too-large';

/** Why one document cannot be read. The rest of its archive still can. */
export class DocumentError extends Error {
  override readonly name = 'DocumentError';

  constructor(
    readonly fault: DocumentFault,
    /** A sentence that names the file and the cause. */
    message: string,
  ) {
    super(message);
  }
}
