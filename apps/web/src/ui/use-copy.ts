import { type RefObject, useRef, useState } from 'react';

/** The newer clipboard interface is missing on plain HTTP. */
function copyFrom(field: HTMLInputElement | null): boolean {
  field?.select();
  return document.execCommand('copy');
}

/** Call it from a press of `button`, which keeps the focus. False if the browser refuses. */
export function copyText(text: string, button: HTMLElement): boolean {
  // Read-only, or a phone would raise its keyboard.
  const field = Object.assign(document.createElement('input'), { value: text, readOnly: true });
  field.className = 'visually-hidden';
  button.after(field);
  field.focus({ preventScroll: true });
  const isCopied = copyFrom(field);
  button.focus({ preventScroll: true });
  field.remove();
  return isCopied;
}

/** Copies the text of the input that `field` is given to. */
export function useCopy(): { field: RefObject<HTMLInputElement | null>; copied: boolean; copy(): void } {
  const field = useRef<HTMLInputElement>(null);
  const [copied, setCopied] = useState(false);
  return { field, copied, copy: () => setCopied(copyFrom(field.current)) };
}
