import type { ArticleInfo } from '@postil/reader-frame';
import { useEffect, useRef } from 'react';
import type { OpenArchive } from '../archives/open-archive';
import { savedPosition } from '../reader/reading-position';
import type { Frame } from '../reader/frame';
import { useFrameEvent } from '../reader/use-frame';
import { useProfile } from '../session/profile';

const SCROLL_PAUSE_MS = 1000;

/** Keeps the open article, and the place in it, in the reading history. */
export function useNotedVisit(frame: Frame | undefined, archive: OpenArchive, info?: ArticleInfo): void {
  const { history } = useProfile();
  const scrolledTo = useRef<(position: number) => void>(undefined);

  useEffect(() => {
    const { work, name, flavour, mainPath } = archive.summary;
    // A pack's contents page is in no other edition.
    if (!info || (flavour === 'pack' && info.path === mainPath)) return;
    const page = { work, archive: name, path: info.path, title: info.title };
    let position = savedPosition() ?? 0;
    let timer: ReturnType<typeof setTimeout> | undefined;

    function note(): Promise<void> {
      clearTimeout(timer);
      timer = undefined;
      return history.note({ ...page, position }).catch(console.warn);
    }
    // Putting the phone down is when the desktop needs to hear.
    const onHide = (): void =>
      void (document.hidden && Promise.resolve(timer && note()).then(() => history.sync()));

    scrolledTo.current = (next) => {
      if (next === position) return;
      position = next;
      timer ??= setTimeout(() => void note(), SCROLL_PAUSE_MS);
    };
    document.addEventListener('visibilitychange', onHide);
    void note();
    return () => {
      scrolledTo.current = undefined;
      document.removeEventListener('visibilitychange', onHide);
      if (timer) void note();
    };
  }, [history, archive, info]);

  useFrameEvent(frame, 'onScroll', ({ position }) => scrolledTo.current?.(Math.max(0, Math.round(position))));
}
