export type ZimErrorKind =
  | 'not-zim'
  | 'truncated'
  | 'damaged'
  | 'unsupported'
  /** The file or server cannot be reached. */
  | 'unreachable'
  /** The file was replaced while it was being read. */
  | 'replaced';

/** Why an archive cannot be read. The message names the file and the cause. */
export class ZimError extends Error {
  override readonly name = 'ZimError';

  constructor(
    readonly kind: ZimErrorKind,
    readonly file: string,
    /** Completes a sentence that starts with the file's name. */
    readonly reason: string,
  ) {
    super(`${file} ${reason}`);
  }
}

export const damaged = (file: string, detail: string): ZimError =>
  new ZimError('damaged', file, `is damaged: ${detail}`);
