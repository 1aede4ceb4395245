// Many people double-click everything. The second click would repeat the action, or land on whatever the first
// one put under the pointer: the next note's Delete, or a dialog's red button. So once a click has changed
// something, the rest of its double click is dropped. Clicks that only move about, such as Back, still repeat.

/** The most that systems allow between the two clicks, and that a finger slips. */
const SLOWEST_MS = 1000;
const FARTHEST_PX = 40;

let isInClick = false;
let hasActed = false;

/** To be called by whatever changes notes or stored archives, asks the server for a change, or opens or closes a dialog. */
export function markAction(): void {
  if (isInClick) hasActed = true;
}

function drop(event: Event): void {
  event.preventDefault();
  event.stopImmediatePropagation();
}

/** Returns a function that ends the guard. */
export function guardDoubleClicks(): () => void {
  const listeners = new AbortController();
  const options = { capture: true, signal: listeners.signal };
  let first: MouseEvent | undefined;
  // The browser also counts a first click in the article's frame, which is not seen here.
  const isRepeat = ({ detail, timeStamp, clientX, clientY }: MouseEvent): boolean =>
    hasActed &&
    detail > 1 &&
    !!first &&
    timeStamp - first.timeStamp < (detail - 1) * SLOWEST_MS &&
    Math.hypot(clientX - first.clientX, clientY - first.clientY) < FARTHEST_PX;
  addEventListener('mousedown', (event) => isRepeat(event) && drop(event), options);
  addEventListener(
    'click',
    (event) => {
      if (isRepeat(event)) return drop(event);
      // A label or a script may click something else in the course of this click.
      if (isInClick) return;
      [first, hasActed] = [event, false];
      // Following a link only moves about, whatever the screen that it leaves tidies up.
      if (event.target instanceof Element && event.target.closest('a[href]')) return;
      isInClick = true;
      setTimeout(() => (isInClick = false));
    },
    options,
  );
  // Enter, held a moment too long, presses a button again and again.
  addEventListener(
    'keydown',
    (event) => (event.repeat ? hasActed && event.key === 'Enter' && drop(event) : (hasActed = false)),
    options,
  );
  return () => listeners.abort();
}
