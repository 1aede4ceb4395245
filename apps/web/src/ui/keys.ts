import { msg } from '../i18n';
import { savedStore } from '../lib/saved-store';

/** Speech input and some screen readers send single letters, which must not set off commands. */
export const singleKeysOn = savedStore('single-keys', true);

export const controlKey = (letter: string): string =>
  `${/Mac|iPhone|iPad/.test(navigator.userAgent) ? '⌘' : 'Ctrl+'}${letter}`;

export const PALETTE_KEY = controlKey('K');

export const KEYS_AND_GESTURES: { does: string; keys?: string; gesture?: string }[] = [
  { does: msg('Back, forward'), keys: 'B F', gesture: msg('Swipe sideways') },
  {
    does: msg('Previous section, next section'),
    keys: 'K J',
    gesture: msg('Swipe up or down with two fingers'),
  },
  { does: msg('Play or pause the video'), keys: 'P' },
  { does: msg('Note at this moment'), keys: 'T' },
  { does: msg('Preview a link'), keys: 'Tab', gesture: msg('Hold the link') },
  { does: msg('Links from here'), keys: 'O' },
  { does: msg('What leads here'), keys: 'I', gesture: msg('Tap with two fingers') },
  { does: msg('Map'), keys: 'M' },
  { does: msg('Commands'), keys: PALETTE_KEY },
  { does: msg('Search titles'), keys: '/' },
  { does: msg('Find'), keys: controlKey('F') },
  { does: msg('Next match'), keys: controlKey('G') },
  { does: msg('Print'), keys: controlKey('P') },
  { does: msg('Select with the arrow keys and Shift'), keys: 'S' },
  { does: msg('Highlight the selection in a colour'), keys: '1 2 3 4 5' },
  { does: msg('Write a note on the selection'), keys: 'N' },
  { does: msg('Ask your group a question on the selection'), keys: 'Q' },
  { does: msg('Undo'), keys: 'Ctrl+Z' },
  { does: msg('Keys and gestures'), keys: '?' },
];
