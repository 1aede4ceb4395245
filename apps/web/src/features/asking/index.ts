import { lazy } from 'react';

export { ModelsScreen } from './ModelsScreen';

export const AskPanel = lazy(async () => ({ default: (await import('./AskPanel')).AskPanel }));
