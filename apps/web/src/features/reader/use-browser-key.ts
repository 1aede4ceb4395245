import { browserKeyOf, type KeyPress, readKeyPress } from '@postil/reader-frame';
import { useEffect } from 'react';
import type { Frame } from './frame';
import { useFrameEvent } from './use-frame';

/**
 * Takes over Ctrl+F, Ctrl+G (or F3) or Ctrl+P, wherever the focus is: the browser's own would see only part of a
 * document. With no `action`, or under a dialog, the key is left to the browser.
 */
export function useBrowserKey(
  frame: Frame | undefined,
  letter: 'f' | 'g' | 'p',
  action: ((press: KeyPress) => void) | undefined,
): void {
  useFrameEvent(frame, 'onKey', (press) => browserKeyOf(press) === letter && action?.(press));
  useEffect(() => {
    const listener = (event: KeyboardEvent): void => {
      if (!action || browserKeyOf(readKeyPress(event)) !== letter || document.querySelector('dialog[open]'))
        return;
      event.preventDefault();
      action(readKeyPress(event));
    };
    addEventListener('keydown', listener);
    return () => removeEventListener('keydown', listener);
  });
}
