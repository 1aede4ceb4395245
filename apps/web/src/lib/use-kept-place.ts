import { useCallback, useEffect, useLayoutEffect, useRef, useState } from 'react';

// What Back needs is kept with the page's entry in the browser's history. That outlasts a sign-out, so it holds only numbers.

interface Place {
  scrollTop: number;
  /** The link that was followed: which of the screen's links it is, and how far down the window it stood. */
  link?: { at: number; top: number };
}

const USER_MOVES = ['wheel', 'pointerdown', 'keydown'];

const kept = <Value>(name: string): Value | undefined =>
  (history.state as Record<string, Value> | null)?.[name];
const keep = (name: string, value: unknown): void =>
  history.replaceState({ ...(history.state as object | null), [name]: value }, '');

const screen = (): HTMLElement | null => document.querySelector('main.screen');
const linksIn = (parent: HTMLElement): HTMLElement[] => [
  ...parent.querySelectorAll<HTMLElement>('li a[href]'),
];

/** A number that is as it was left when Back returns to the screen, such as how much of a list is shown. */
export function useEntryState(name: string, initial: number): [number, (value: number) => void] {
  const [value, setValue] = useState(() => kept<number>(name) ?? initial);
  const change = useCallback(
    (next: number) => {
      keep(name, next);
      setValue(next);
    },
    [name],
  );
  return [value, change];
}

function keepPlace({ target }: MouseEvent): void {
  const scroller = screen();
  if (!scroller) return;
  const links = linksIn(scroller);
  const at = links.findIndex((link) => link.contains(target as Node));
  const link = links[at] && { at, top: links[at].getBoundingClientRect().top };
  keep('place', { scrollTop: scroller.scrollTop, link } satisfies Place);
}

/** Holds the place while the list's items grow, until the user moves or the result is called. */
function returnTo({ scrollTop, link }: Place, scroller: HTMLElement): () => void {
  let focused: HTMLElement | undefined;
  const growth = new ResizeObserver(() => {
    const followed = link && linksIn(scroller)[link.at];
    if (!followed) return void (scroller.scrollTop = scrollTop);
    scroller.scrollTop += followed.getBoundingClientRect().top - link.top;
    if (followed !== focused) (focused = followed).focus({ preventScroll: true });
  });
  growth.observe(scroller.firstElementChild!);
  const stop = (): void => {
    growth.disconnect();
    for (const type of USER_MOVES) removeEventListener(type, stop, true);
  };
  for (const type of USER_MOVES) addEventListener(type, stop, { capture: true, passive: true });
  return stop;
}

/** Makes Back return to the same place in a screen's list, with the focus on the link that was followed. */
export function usePlace(isReady: boolean): void {
  const left = useRef(kept<Place>('place'));
  useEffect(() => {
    addEventListener('click', keepPlace, true);
    return () => removeEventListener('click', keepPlace, true);
  }, []);
  useLayoutEffect(() => {
    const [place, scroller] = [left.current, screen()];
    if (!isReady || !place || !scroller) return;
    const stop = returnTo(place, scroller);
    return () => {
      stop();
      left.current = undefined;
    };
  }, [isReady]);
}
