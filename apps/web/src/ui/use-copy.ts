import { type RefObject, useRef, useState } from 'react';

/** Copies the text of the input that `field` is given to. */
export function useCopy(): { field: RefObject<HTMLInputElement | null>; copied: boolean; copy(): void } {
  const field = useRef<HTMLInputElement>(null);
  const [copied, setCopied] = useState(false);
  function copy(): void {
    field.current?.select();
    // The newer clipboard interface is missing on plain HTTP.
    setCopied(document.execCommand('copy'));
  }
  return { field, copied, copy };
}
