import type { Appearance } from '@postil/reader-frame';
import { savedStore } from '../state/saved-store';

export const FONT_SIZES = [14, 16, 18, 20, 22, 25, 28, 32];

export const appearance = savedStore<Appearance>('appearance', {
  theme: matchMedia('(prefers-contrast: more)').matches ? 'contrast' : 'dark',
  fontSize: 18,
});
