/** Long enough for the browser to report the two moves of the focus apart. */
const PAUSE_MS = 200;
/** Orca must still find it there when it comes to the second move. */
const KEPT_MS = 3000;

const targets = new WeakMap<Element, () => HTMLElement | null | undefined>();

/** Whether nothing has the focus, or it is on its way to something that has gone meanwhile. */
export function isFocusLost(): boolean {
  const { activeElement, body } = document;
  const target = activeElement && targets.get(activeElement);
  return target ? !target()?.isConnected : activeElement === body;
}

/**
 * Moves the focus by way of an empty element. Orca does not speak the first focus after a change of document, or
 * after what had the focus was removed, and it goes on treating the keys as it did in the last field.
 */
export function focusByDoorstep(
  target: () => HTMLElement | null | undefined,
  { within, pauseMs = PAUSE_MS }: { within?: Element; pauseMs?: number } = {},
): void {
  const doorstep = document.createElement('postil-doorstep');
  targets.set(doorstep, target);
  doorstep.tabIndex = -1;
  doorstep.style.cssText = 'position:fixed;top:0;outline:none';
  const stepIn = (): void => {
    if (document.activeElement === doorstep) target()?.focus({ preventScroll: true });
  };
  // A quick typist's key belongs to the target.
  doorstep.addEventListener('keydown', (event) => {
    event.stopPropagation();
    stepIn();
    const heir = document.activeElement === doorstep ? document.body : document.activeElement;
    if (!heir?.dispatchEvent(new KeyboardEvent('keydown', event))) event.preventDefault();
  });
  if (within) within.prepend(doorstep);
  else document.body.before(doorstep);
  doorstep.focus({ preventScroll: true });
  setTimeout(stepIn, pauseMs);
  setTimeout(() => doorstep.remove(), KEPT_MS);
}
