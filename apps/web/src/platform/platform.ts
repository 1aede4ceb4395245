import { browser } from './browser';
import type { FileStore } from './file-store';

/** What differs between a browser and the mobile app. */
export interface Platform {
  files: FileStore;
  /** Undefined where it cannot be known. */
  freeBytes(): Promise<number | undefined>;
}

export const platform: Platform = browser;
