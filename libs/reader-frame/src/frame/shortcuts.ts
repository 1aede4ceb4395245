import { readKeyPress } from '../key-press';
import { tell } from './host';

/** The browser's own find and print would see only part of a document, so their keys go to the app. */
export function watchShortcuts(): void {
  addEventListener(
    'keydown',
    (event) => {
      const { key: pressed, ctrl, shift, alt } = readKeyPress(event);
      const key = pressed === 'F3' ? 'g' : ctrl && !alt && pressed.toLowerCase();
      if (key !== 'g' && (shift || (key !== 'f' && key !== 'p'))) return;
      event.preventDefault();
      event.stopImmediatePropagation();
      tell({ type: 'shortcut', key, shift });
    },
    true,
  );
}
