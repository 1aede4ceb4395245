import type { Entry } from '@postil/sync-client';
import { type RefObject, useEffect } from 'react';
import type { Profile } from '../session/profile';
import { record } from './actions';
import { bindTextarea } from './bind-textarea';

// There is no Save: each keystroke is stored, and merges with whoever else is typing.

/** Keeps a field and a note's text the same, and gives the field the focus. */
export function useNoteField(field: RefObject<HTMLTextAreaElement | null>, entry: Entry): void {
  const { id } = entry.annotation;
  const sidecar = entry.layer.sidecar(entry.sidecar);
  useEffect(() => {
    const text = sidecar.noteText(id);
    const textarea = field.current;
    if (!text || !textarea) return;
    const unbind = bindTextarea(textarea, text);
    let typed = false;
    textarea.addEventListener('input', () => (typed = true), { once: true });
    textarea.focus();
    return () => {
      unbind();
      // Dated once, not at each keystroke.
      if (typed) sidecar.change(id, {});
    };
  }, [field, sidecar, id]);
}

/** Commas part tags, and so does a # that begins a word. One that ends a word is part of it, as in C#. */
export const tagsIn = (typed: string): string[] =>
  typed
    .split(/[,،、，]/)
    .flatMap((piece) =>
      piece.split(/^\s*[#＃]/.test(piece) ? /(?:^|\s)[#＃]|[#＃](?=[\p{L}\p{N}])/u : /\s[#＃]/),
    )
    .map((tag) => tag.trim().normalize('NFC'))
    .filter((tag) => tag !== '');

/** Puts the tags that stand in a field on the note, in place of those that it `had`. Returns those that only the field gave. */
export function typeTags(entry: Entry, had: string[], typed: string[]): string[] {
  const { id } = entry.annotation;
  const sidecar = entry.layer.sidecar(entry.sidecar);
  const kept = (sidecar.get(id)?.tags ?? []).filter((tag) => !had.includes(tag));
  const added = [...new Set(typed)].filter((tag) => !kept.includes(tag));
  sidecar.change(id, { tags: [...kept, ...added] });
  return added;
}

/** Makes all that was typed in the tag field one step to undo. */
export function finishTags({ undo }: Profile, entry: Entry, added: string[]): void {
  if (added.length > 0) record(undo, { entries: [entry], before: { tags: [] }, after: { tags: added } });
}
