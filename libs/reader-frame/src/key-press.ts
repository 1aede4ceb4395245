import type { KeyPress } from './article-frame.types';

/** On an Arabic or Cyrillic layout, or one with accents on its digit row, a key goes by its place on the keyboard. */
export function readKeyPress({ key, code, ctrlKey, metaKey, shiftKey, altKey }: KeyboardEvent): KeyPress {
  const letter = /[^ -~]/.test(key) ? /^Key([A-Z])$/.exec(code)?.[1]?.toLowerCase() : undefined;
  const digit = shiftKey ? undefined : /^Digit(\d)$/.exec(code)?.[1];
  return { key: letter ?? digit ?? key, ctrl: ctrlKey || metaKey, shift: shiftKey, alt: altKey };
}

/** Which of the browser's keys this is: f to find, g to find again, and p to print. */
export function browserKeyOf({ key, ctrl, shift, alt }: KeyPress): 'f' | 'g' | 'p' | undefined {
  const letter = key === 'F3' ? 'g' : ctrl && !alt && key.toLowerCase();
  return letter === 'g' || (!shift && (letter === 'f' || letter === 'p')) ? letter : undefined;
}
