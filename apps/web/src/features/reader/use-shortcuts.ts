import { type KeyPress, readKeyPress } from '@postil/reader-frame';
import { useEffect } from 'react';
import { singleKeysOn } from '../../ui/keys';
import type { Frame } from './frame';
import { useFrameEvent } from './use-frame';

/** Keys such as `n` or `ctrl+shift+z`, whether the focus is in the app or in the article. */
export function useShortcuts(frame: Frame | undefined, actions: Record<string, () => void>): void {
  function handle({ key, ctrl, shift, alt }: KeyPress): boolean {
    // Without Control, Shift is how some keyboards reach the digit or the slash.
    const name = `${ctrl ? 'ctrl+' : ''}${ctrl && shift ? 'shift+' : ''}${key.toLowerCase()}`;
    if (alt || (name.length === 1 && !singleKeysOn.get()) || !Object.hasOwn(actions, name)) return false;
    actions[name]?.();
    return true;
  }

  useFrameEvent(frame, 'onKey', handle);
  useEffect(() => {
    const listener = (event: KeyboardEvent): void => {
      if (event.target instanceof Element && event.target.closest('input, textarea, select, dialog')) return;
      // Enter on a button or a link is a press of that.
      if (
        event.key === 'Enter' &&
        event.target instanceof Element &&
        event.target.closest('a, button, summary')
      )
        return;
      if (handle(readKeyPress(event))) event.preventDefault();
    };
    addEventListener('keydown', listener);
    return () => removeEventListener('keydown', listener);
  });
}
