import type { KeyboardEvent } from 'react';

/** The arrow keys that a screen reader's user expects of `role="toolbar"`. */
export function moveAlongToolbar(event: KeyboardEvent<HTMLElement>): void {
  const buttons = [...event.currentTarget.querySelectorAll<HTMLElement>('button:enabled')];
  const here = buttons.indexOf(event.target as HTMLElement);
  const rightward = document.dir === 'rtl' ? -1 : 1;
  const next = { ArrowRight: here + rightward, ArrowLeft: here - rightward, Home: 0, End: -1 }[event.key];
  if (next === undefined || here < 0 || event.altKey) return;
  event.preventDefault();
  buttons.at(next % buttons.length)?.focus();
}
