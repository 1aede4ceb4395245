import { type ReactNode, useEffect } from 'react';
import { createStore, useStore } from '../lib/store';

/** After this it is cleared, so that nobody comes upon old news at the foot of the screen. */
const KEPT_MS = 5000;
const latest = createStore<{ id: number; text: string } | undefined>(undefined);
let count = 0;

/** Tells a screen reader of something that others can see for themselves. */
export const announce = (text: string): void => latest.set({ id: count++, text });

/** Call before a dialog covers the page, or what was said last is said again when it closes. */
export const forgetAnnouncement = (): void => latest.set(undefined);

export function Announcer(): ReactNode {
  const news = useStore(latest);
  useEffect(() => {
    const timer = setTimeout(forgetAnnouncement, KEPT_MS);
    return () => clearTimeout(timer);
  }, [news]);
  // A new element each time, or the same words would not be said twice.
  return (
    <div className="announcer visually-hidden" aria-live="polite">
      {news && <p key={news.id}>{news.text}</p>}
    </div>
  );
}
