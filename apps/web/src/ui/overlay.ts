import { createStore } from '../lib/store';

/** The dialog that is open over whichever screen. */
export const overlay = createStore<'palette' | 'keys' | 'appearance' | 'language' | undefined>(undefined);
