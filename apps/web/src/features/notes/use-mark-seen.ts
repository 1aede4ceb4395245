import type { Entry } from '@postil/sync-client';
import { type RefCallback, useCallback, useEffect, useRef } from 'react';
import { seenNotesOf } from '../../data/notes/seen-notes';
import { useProfile } from '../../data/session/profile';

/** A note that was only scrolled past has not been seen. */
const GLANCE_MS = 1000;
const LEAST_SHARE = 0.4;

/** Marks someone else's note as seen once the element has been on the screen for a moment. */
export function useMarkSeen(entry: Entry): RefCallback<Element> | undefined {
  const seen = seenNotesOf(useProfile());
  const latest = useRef(entry);
  useEffect(() => void (latest.current = entry));
  const watch = useCallback(
    (element: Element) => {
      let timer: ReturnType<typeof setInterval> | undefined;
      const observer = new IntersectionObserver(
        (changes) => {
          clearInterval(timer);
          if (changes.at(-1)!.intersectionRatio < LEAST_SHARE) return;
          timer = setInterval(() => {
            if (document.hidden) return;
            stop();
            seen.markSeen(latest.current);
          }, GLANCE_MS);
        },
        { threshold: LEAST_SHARE },
      );
      function stop(): void {
        clearInterval(timer);
        observer.disconnect();
      }
      observer.observe(element);
      return stop;
    },
    [seen],
  );
  // A note is made empty and then typed in, and its words are what is to be seen.
  return entry.sidecar !== entry.layer.ownSidecar && (entry.annotation.note || entry.annotation.audio)
    ? watch
    : undefined;
}
