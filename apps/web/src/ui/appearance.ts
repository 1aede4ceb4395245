import type { Appearance } from '@postil/reader-frame';
import { msg } from '../i18n';
import { savedStore } from '../lib/saved-store';

export const THEMES: { theme: Appearance['theme']; name: string }[] = [
  { theme: 'dark', name: msg('Dark') },
  { theme: 'paper', name: msg('Paper') },
  { theme: 'contrast', name: msg('High contrast') },
];

export const FONT_SIZES = [14, 16, 18, 20, 22, 25, 28, 32];

export const appearance = savedStore<Appearance>('appearance', {
  theme: matchMedia('(prefers-contrast: more)').matches ? 'contrast' : 'dark',
  fontSize: 18,
});

export function followTheme(): void {
  const apply = (): void => void (document.documentElement.dataset.theme = appearance.get().theme);
  appearance.subscribe(apply);
  apply();
}
