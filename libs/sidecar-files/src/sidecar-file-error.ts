import { MAX_FILE_ANNOTATIONS } from './limits';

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

export const tooManyAnnotations = (): SidecarFileError =>
  new SidecarFileError(
    `The file holds more than the limit of ${MAX_FILE_ANNOTATIONS.toLocaleString('en')} annotations.`,
    'too-large',
  );

/** Why an annotation is skipped. Whatever it made a reader throw, the rest of its file is still imported. */
export const reasonOf = (error: unknown): string =>
  error instanceof ItemError ? error.message : 'It cannot be read.';

/** One annotation that cannot be imported. The rest of its file still can. */
export class ItemError extends Error {}
