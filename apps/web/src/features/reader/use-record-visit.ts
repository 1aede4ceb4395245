import type { Visit } from '@postil/api-schema';
import type { ArticleInfo } from '@postil/reader-frame';
import { useEffect, useRef } from 'react';
import { goTo } from '../../data/addresses/reader-address';
import { addressOfVisit } from '../../data/addresses/visit-address';
import type { OpenArchive } from '../../data/archives/open-archive';
import { sameWork } from '../../data/archives/work-names';
import { savedPosition } from '../../data/history/reading-position';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { BASE_PATH } from '../../lib/location';
import { useStore } from '../../lib/store';
import { toast } from '../../ui/notify';
import type { Frame } from './frame';
import { useFrameEvent } from './use-frame';

const SCROLL_PAUSE_MS = 1000;
/** In characters. Lines break differently on each screen, so a place that is restored is reported a little off. */
const SAME_PLACE = 200;

const isNear = (a: number, b: number): boolean => Math.abs(a - b) < SAME_PLACE;

/** True until the first article, if the app began by going back to it. */
let isRestoring = /^\/(resume$|read\/)/.test(location.pathname.slice(BASE_PATH.length));

/** Keeps the open article, and the place in it, in the reading history, and offers a later place from another device. */
export function useRecordVisit(frame: Frame | undefined, archive: OpenArchive, info?: ArticleInfo): void {
  const { history } = useProfile();
  const elsewhere = useStore(history.elsewhere);
  const position = useRef(0);
  const scrolledTo = useRef<(position: number) => void>(undefined);

  useEffect(() => {
    const { work, name, flavour, mainPath } = archive.summary;
    if (!info) return;
    // Merely starting must not overwrite how far another device has got since.
    let isUnread = isRestoring && savedPosition() !== undefined;
    isRestoring = false;
    // A pack's contents page is in no other edition, and a shelf is only the way to something else.
    if ((flavour === 'pack' && info.path === mainPath) || info.document?.kind === 'shelf') return;
    const page = { work, archive: name, path: info.path, title: info.title };
    position.current = savedPosition() ?? 0;
    let timer: ReturnType<typeof setTimeout> | undefined;

    function note(): Promise<void> {
      clearTimeout(timer);
      timer = undefined;
      return history.note({ ...page, position: position.current }).catch(console.warn);
    }
    // Putting the phone down is when the desktop needs to hear.
    const onHide = (): void =>
      void (document.hidden && Promise.resolve(timer && note()).then(() => history.sync()));

    scrolledTo.current = (next) => {
      if (isUnread ? isNear(next, position.current) : next === position.current) return;
      isUnread = false;
      position.current = next;
      timer ??= setTimeout(() => void note(), SCROLL_PAUSE_MS);
    };
    document.addEventListener('visibilitychange', onHide);
    if (!isUnread) void note();
    return () => {
      scrolledTo.current = undefined;
      document.removeEventListener('visibilitychange', onHide);
      if (timer) void note();
    };
  }, [history, archive, info]);

  useEffect(() => {
    // Not `elsewhere`: opening this page, just above, may have made that out of date.
    const visit = history.elsewhere.get();
    if (!visit || !info || !frame) return;
    history.elsewhere.set(undefined);
    const isThisPage = sameWork(visit.work, archive.summary.work) && visit.path === info.path;
    if (!isThisPage) offer(visit);
    else if (!isNear(visit.position, position.current))
      offer(visit, () => frame.view.scrollTo({ position: visit.position }));
  }, [history, elsewhere, frame, archive, info]);

  useFrameEvent(frame, 'onScroll', ({ position }) => scrolledTo.current?.(Math.max(0, Math.round(position))));
}

function offer(visit: Visit, scroll?: () => void): void {
  const address = addressOfVisit(visit);
  if (!address) return;
  const from = location.pathname;
  // The offer outlasts the page on which it was made.
  const run = (): void =>
    scroll && location.pathname === from ? scroll() : goTo(address, { state: { position: visit.position } });
  toast(t('You continued reading “{title}” on another device.', { title: visit.title }), {
    label: t('Go there'),
    run,
  });
}
