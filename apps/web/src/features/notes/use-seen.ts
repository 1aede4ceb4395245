import { type RefCallback, useCallback, useState } from 'react';

const waiting = new Map<Element, () => void>();
const due: (() => void)[] = [];
let observer: IntersectionObserver | undefined;

/** One in each task, so that a screenful of costly notes never holds the page up. */
function serveNext(): void {
  due.shift()?.();
  if (due.length > 0) setTimeout(serveNext);
}

function onChanges(changes: IntersectionObserverEntry[]): void {
  for (const { target, isIntersecting } of changes) {
    const see = isIntersecting && waiting.get(target);
    if (see && due.push(see) === 1) setTimeout(serveNext);
  }
}

/** Whether an element has come into view. It is only watched while `isWanted`. */
export function useSeen(isWanted: boolean): [boolean, RefCallback<Element> | undefined] {
  const [isSeen, setSeen] = useState(false);
  const ref = useCallback((element: Element | null) => {
    if (!element) return;
    waiting.set(element, () => setSeen(true));
    (observer ??= new IntersectionObserver(onChanges)).observe(element);
    return () => {
      waiting.delete(element);
      observer?.unobserve(element);
    };
  }, []);
  return [isSeen, isWanted && !isSeen ? ref : undefined];
}
