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
export function moveFocus(
  target: () => HTMLElement | null | undefined,
  { within, pauseMs = PAUSE_MS }: { within?: Element; pauseMs?: number } = {},
): void {
  const stop = document.createElement('postil-focus-stop');
  targets.set(stop, target);
  stop.tabIndex = -1;
  stop.style.cssText = 'position:fixed;top:0;outline:none';
  const stepIn = (): void => {
    if (document.activeElement === stop) target()?.focus({ preventScroll: true });
  };
  // A quick typist's key belongs to the target.
  stop.addEventListener('keydown', (event) => {
    event.stopPropagation();
    stepIn();
    const heir = document.activeElement === stop ? document.body : document.activeElement;
    if (!heir?.dispatchEvent(new KeyboardEvent('keydown', event))) event.preventDefault();
  });
  if (within) within.prepend(stop);
  else document.body.before(stop);
  stop.focus({ preventScroll: true });
  setTimeout(stepIn, pauseMs);
  setTimeout(() => stop.remove(), KEPT_MS);
}
