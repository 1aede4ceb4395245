import { browserKeyOf, readKeyPress } from '../key-press';
import { tell } from './host';

/** The browser's own find and print would see only part of a document, so their keys go to the app. */
export function watchShortcuts(): void {
  addEventListener(
    'keydown',
    (event) => {
      const key = browserKeyOf(readKeyPress(event));
      if (!key) return;
      event.preventDefault();
      event.stopImmediatePropagation();
      tell({ type: 'shortcut', key, shift: event.shiftKey });
    },
    true,
  );
}
