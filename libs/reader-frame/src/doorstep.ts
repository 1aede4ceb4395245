/** Long enough for the browser to report the two moves of the focus apart. */
const PAUSE_MS = 200;

/**
 * Moves the focus by way of an empty element. Orca does not speak the first focus after a change of document, or
 * after what had the focus was removed, and it goes on treating the keys as it did in the last field.
 */
export function focusByDoorstep(target: () => HTMLElement | null | undefined, within?: Element): void {
  const doorstep = document.createElement('postil-doorstep');
  doorstep.tabIndex = -1;
  doorstep.style.cssText = 'position:fixed;top:0;outline:none';
  const stepIn = (): void => {
    if (document.activeElement === doorstep) target()?.focus({ preventScroll: true });
    doorstep.remove();
  };
  // A quick typist's key belongs to the target.
  doorstep.addEventListener('keydown', (event) => {
    event.stopPropagation();
    stepIn();
    if (!document.activeElement?.dispatchEvent(new KeyboardEvent('keydown', event))) event.preventDefault();
  });
  (within ?? document.documentElement).appendChild(doorstep).focus({ preventScroll: true });
  setTimeout(stepIn, PAUSE_MS);
}
