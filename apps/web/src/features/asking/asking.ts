import type { Target } from '@postil/annotations';
import { createStore } from '../../lib/store';

/** Set while the panel is open, with the passage that the next question is about, if any. */
export const asking = createStore<{ selection?: Target } | undefined>(undefined);
