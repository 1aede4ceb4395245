import { type ReactNode, useEffect } from 'react';
import { useStore } from '../lib/store';
import { announcement, forgetAnnouncement } from './notify';

/** After this it is cleared, so that nobody comes upon old news at the foot of the screen. */
const KEPT_MS = 5000;

export function Announcer(): ReactNode {
  const news = useStore(announcement);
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
