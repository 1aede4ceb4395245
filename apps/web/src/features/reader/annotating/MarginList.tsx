import { type ReactNode, useDeferredValue, useEffect, useRef, useState } from 'react';
import { t } from '../../../i18n';
import { Button } from '../../../ui/Button';
import type { AnnotatedPage } from '../use-annotated-page';
import { useFrameEvent } from '../use-frame';
import { MarginCard } from './MarginCard';

/** A thousand cards would stall the page, so the list holds a stretch of them round the reader's place. */
const STRETCH = 21;
/** With more notes than this the page has enough to do at once, so the cards follow in a task of their own. */
const CROWD = 200;

export function MarginList({ page }: { page: AnnotatedPage }): ReactNode {
  const { placements, focus } = page;
  const deferred = useDeferredValue(page.listed, []);
  const listed = page.listed.length > CROWD ? deferred : page.listed;
  const list = useRef<HTMLUListElement>(null);
  const [range, setRange] = useState({ start: 0, end: STRETCH });
  const [follow, setFollow] = useState<string>();

  const focusIndex = listed.findIndex((note) => note.markId === focus?.markId);
  const around = (index: number): typeof range => ({
    start: Math.max(0, index - STRETCH / 3),
    end: Math.max(STRETCH, index + (STRETCH * 2) / 3),
  });
  const holds = (index: number): boolean => index >= range.start && index < range.end;
  if (focusIndex >= 0 && !holds(focusIndex)) setRange(around(focusIndex));
  else if (range.start > 0 && range.start >= listed.length) setRange(around(listed.length));

  // The margin keeps pace with the article, unless the reader is busy in it.
  useFrameEvent(page.frame, 'onScroll', ({ position }) => {
    if (focus || list.current?.contains(document.activeElement)) return;
    const next =
      position === 0 ? 0 : listed.findIndex((note) => (placements.get(note.markId) ?? -1) >= position);
    const index = next < 0 ? listed.length - 1 : next;
    if (!holds(index)) setRange(around(index));
    setFollow(listed[index]?.markId);
  });
  useEffect(() => {
    const card = follow
      ? list.current?.querySelector<HTMLElement>(`[data-mark="${CSS.escape(follow)}"]`)
      : undefined;
    if (card) list.current?.scrollTo({ top: card.offsetTop - 8 });
  }, [follow]);

  return (
    <ul ref={list} className="margin-list" aria-label={t('Notes on this page')}>
      {range.start > 0 && (
        <li className="stack">
          <Button onClick={() => setRange({ ...range, start: Math.max(0, range.start - STRETCH) })}>
            {t('Show earlier notes ({count, number})', { count: range.start })}
          </Button>
        </li>
      )}
      {listed.slice(range.start, range.end).map((note) => (
        <MarginCard key={note.markId} note={note} page={page} />
      ))}
      {range.end < listed.length && (
        <li className="stack">
          <Button onClick={() => setRange({ ...range, end: range.end + STRETCH })}>
            {t('Show later notes ({count, number})', { count: listed.length - range.end })}
          </Button>
        </li>
      )}
    </ul>
  );
}
