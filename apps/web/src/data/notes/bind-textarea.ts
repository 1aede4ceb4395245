import { replaceText } from '@postil/annotations';
import type * as Y from 'yjs';

/** Where a caret ends up after someone else's change. Text typed at the caret itself goes after it. */
function shift(caret: number, delta: Y.YTextEvent['delta']): number {
  let at = 0;
  let moved = caret;
  for (const { retain = 0, insert, delete: deleted = 0 } of delta) {
    if (at >= caret) break;
    if (typeof insert === 'string') moved += insert.length;
    moved -= Math.min(deleted, caret - at);
    at += retain + deleted;
  }
  return moved;
}

/** Keeps a text field and a shared text the same, each keystroke as its own edit. Returns a function that ends it. */
export function bindTextarea(field: HTMLTextAreaElement, text: Y.Text): () => void {
  const onInput = (): void =>
    text.doc?.transact(() => replaceText(text, field.value, field.selectionEnd), field);
  const onChange = (event: Y.YTextEvent): void => {
    if (event.transaction.origin === field) return;
    const { selectionStart, selectionEnd, selectionDirection, scrollTop } = field;
    field.value = text.toString();
    field.setSelectionRange(
      shift(selectionStart, event.delta),
      shift(selectionEnd, event.delta),
      selectionDirection,
    );
    field.scrollTop = scrollTop;
  };
  field.value = text.toString();
  field.addEventListener('input', onInput);
  text.observe(onChange);
  return () => {
    field.removeEventListener('input', onInput);
    text.unobserve(onChange);
  };
}
