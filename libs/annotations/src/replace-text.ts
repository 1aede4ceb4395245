import { simpleDiffString, simpleDiffStringWithCursor } from 'lib0/diff';
import type * as Y from 'yjs';

/** Turns `text` into `next` by the smallest edit. The caret settles where a repeated letter was typed. */
export function replaceText(text: Y.Text, next: string, caret?: number): void {
  const current = text.toString();
  const { index, remove, insert } =
    caret === undefined ? simpleDiffString(current, next) : simpleDiffStringWithCursor(current, next, caret);
  if (remove > 0) text.delete(index, remove);
  if (insert !== '') text.insert(index, insert);
}
