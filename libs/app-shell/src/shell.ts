import type { FileStore } from './file-store';

/** A file that another app has handed over. Only the shell can read its `url`. */
export interface HandedFile {
  url: string;
  name: string;
  size: number;
}

export interface ShellListener {
  /** An invitation or a sign-in link, as the server gave it. */
  onLink(url: string): void;
  onFile(file: HandedFile): void;
  onFailure(error: unknown): void;
  /** The app has come back to the front. */
  onResume(): void;
}

/** All that a native app adds round the reader. The app leaves it in `globalThis.postilShell`. */
export interface Shell {
  /** With a final slash. Undefined until the user has chosen one. */
  readonly serverUrl?: string;
  /** Forgets the token, and starts the reader again at `route` with this server. */
  switchServer(url: string, route: string): Promise<void>;
  /** Does the job of a browser's cookie, from the system's secure storage. */
  readonly token?: string;
  saveToken(token: string | undefined): Promise<void>;

  files: FileStore;
  freeBytes(): Promise<number | undefined>;
  /** From `offset` to the end, in pieces of any size. */
  readHanded(file: HandedFile, offset: number): AsyncIterable<Uint8Array>;
  /** Deletes the copy that the system made for the app, if it made one. */
  releaseHanded(file: HandedFile): Promise<void>;

  shareFile(name: string, content: Blob): Promise<void>;
  shareLink(url: string): Promise<void>;
  /** Opens the system's dialog for printing the page as it stands. */
  printPage(): Promise<void>;
  /** What arrived while nothing listened is delivered at once. Returns the way to stop. */
  listen(listener: ShellListener): () => void;
}

const LINK_PREFIX = 'postil://open?url=';

/** A server on a school's network has no domain that a phone could tie to the app, so links are wrapped. */
export const wrapLink = (url: string): string => LINK_PREFIX + encodeURIComponent(url);

export const unwrapLink = (link: string): string | undefined =>
  link.startsWith('postil:') ? (new URLSearchParams(link.split('?')[1]).get('url') ?? '') : undefined;
