import type { OpenArchive } from '../data/archives/open-archive';
import { createStore } from '../lib/store';

/** The dialog that is open over whichever screen. */
export const overlay = createStore<'palette' | 'keys' | 'appearance' | 'language' | undefined>(undefined);

/** The archive in the reader, whose titles the palette offers. */
export const readingArchive = createStore<OpenArchive | undefined>(undefined);
