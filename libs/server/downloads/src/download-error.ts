export type DownloadErrorKind =
  /** The line or the server is down, which may pass. */
  | 'unreachable'
  /** The server answered, and will not give the file. */
  | 'refused'
  | 'corrupt'
  | 'too-large'
  | 'disk-full';

/** The message is one sentence that names the cause. */
export class DownloadError extends Error {
  override readonly name = 'DownloadError';

  constructor(
    readonly kind: DownloadErrorKind,
    message: string,
    /** Of the reply, if that was the trouble. */
    readonly status?: number,
  ) {
    super(message);
  }
}
