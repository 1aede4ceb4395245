import type { OpenArchive } from '../../../data/archives/open-archive';
import type { PageCache } from '../../../data/archives/page-cache';
import type { PageNote } from '../../../data/notes/page-notes';

export interface PrintJob {
  archive: OpenArchive;
  pages: PageCache;
  sheet: HTMLElement;
  /** Aborted when the sheet is discarded, finished or not. */
  ended: AbortSignal;
  ownSidecar: string;
  /** The notes to print with a page or a file. */
  notesOn(path: string): PageNote[];
  onProgress(done: number, total: number): void;
}

/** A picture that cannot be decoded leaves a gap, as on the screen. */
export const untilLoaded = (pictures: HTMLImageElement[]): Promise<unknown> =>
  Promise.all(
    pictures
      .filter(({ complete }) => !complete)
      .map((picture) => new Promise((resolve) => (picture.onload = picture.onerror = resolve))),
  );
