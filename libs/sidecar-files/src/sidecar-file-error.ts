/** A file that cannot be read at all. The message is fit to show. */
export class SidecarFileError extends Error {
  override readonly name = 'SidecarFileError';

  constructor(
    message: string,
    readonly kind: 'invalid' | 'too-large' = 'invalid',
  ) {
    super(message);
  }
}

/** One annotation that cannot be imported. The rest of its file still can. */
export class ItemError extends Error {}
