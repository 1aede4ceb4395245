import type { Target } from '@postil/annotations';
import { createStore } from '../../../lib/store';

/** What is being read aloud: a passage, or without a quote the article from its `position` on. */
export const reading = createStore<Target | undefined>(undefined);
