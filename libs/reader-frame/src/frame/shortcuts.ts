import { browserKeyOf, readKeyPress } from '../key-press';
import { tell } from './host';

/** On a slow device, the app can take this long to move the focus to its field. */
const HANDOVER_MS = 1000;

/** The browser's own find and print would see only part of a document, so their keys go to the app. */
export function watchShortcuts(): void {
  let findAskedAt = -Infinity;
  addEventListener('focus', () => (findAskedAt = -Infinity));
  addEventListener(
    'keydown',
    (event) => {
      const press = readKeyPress(event);
      const key = browserKeyOf(press);
      // A letter that is typed meanwhile belongs in the field, and is no command.
      const isTypedAhead =
        event.timeStamp - findAskedAt < HANDOVER_MS && event.key.length === 1 && !press.ctrl;
      if (!key && !isTypedAhead) return;
      event.preventDefault();
      event.stopImmediatePropagation();
      if (key === 'f') findAskedAt = event.timeStamp;
      tell({
        type: 'shortcut',
        key: key ?? 'f',
        shift: !!key && press.shift,
        typed: key ? undefined : event.key,
      });
    },
    true,
  );
}
