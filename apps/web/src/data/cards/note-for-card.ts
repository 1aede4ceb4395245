import type { Entry } from '@postil/sync-client';
import { createStore } from '../../lib/store';
import { perProfile } from '../session/profile';

/** Set it to a note, and the app opens the dialog that makes a card from it. */
export const noteForCard = perProfile(() => createStore<Entry | undefined>(undefined));
