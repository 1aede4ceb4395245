import type { Annotation, Target } from '@postil/annotations';
import type { MediaTime } from '@postil/documents/core';
import { type ArticleInfo, type Passage, pdfPageAt, type Placements } from '@postil/reader-frame';
import { useCallback, useEffect, useMemo, useRef, useState } from 'react';
import type { OpenArchive } from '../../data/archives/open-archive';
import { workNames } from '../../data/archives/work-names';
import { savedPosition } from '../../data/history/reading-position';
import { useVisibleEntries } from '../../data/notes/layer-choices';
import { positionOf } from '../../data/notes/note-groups';
import { runsOf } from '../../data/notes/drawing-runs';
import { bearsOnPage, notesOnPage, type PageNote, placesOn, toMarks } from '../../data/notes/page-notes';
import { useProfile } from '../../data/session/profile';
import { createStore, useStore } from '../../lib/store';
import { useMarkInOtherChapter } from './books/use-moved-passages';
import { useNotePlaces } from './editions/use-note-places';
import type { Frame } from './frame';
import { type PdfPage, pdfPageNamed } from './page-labels';
import { SPOTLIGHT_MARK, useScrollToSpotlight, useSpotlight } from './spotlight';
import { useFrameEvent } from './use-frame';
import { usePagePlaces } from './use-page-places';
import type { Player } from './video/player';

export interface Focus {
  markId: string;
  editing?: boolean;
  /** These marks' passages were chosen, with all their notes, rather than one note. */
  tapped?: string[];
}

/** The open article with its annotations: what the margin and the toolbars work on. */
export interface AnnotatedPage {
  frame: Frame;
  archive: OpenArchive;
  /** The page itself, as the target of a new annotation. */
  target: Target;
  pdf: ArticleInfo['pdf'];
  player?: Player;
  hasSections: boolean;
  /** The frame is then given no marks, and reports no selection. */
  scriptsRunning: boolean;
  notes: PageNote[];
  /** What the margin lists, in reading order, with those that lost their passage first. */
  listed: PageNote[];
  placements: Placements;
  /** A note's place in this edition, on whichever page. */
  placeHere(annotation: Annotation): Target;
  focus?: Focus;
  setFocus(focus: Focus | undefined): void;
}

/** On a PDF's page with no words to quote, the page and the area are the whole anchor. */
export function targetOn({ target, player }: AnnotatedPage, passage: Passage): Target {
  const { quote, position, ...inPdf } = passage;
  const time = player?.timeOf(passage);
  return inPdf.page && quote.exact === ''
    ? { ...target, ...inPdf }
    : { ...target, quote, position, ...inPdf, ...(time && { time }) };
}

/** When in the page's video a note is. */
export const momentOf = ({ player, placements }: AnnotatedPage, note: PageNote): MediaTime | undefined =>
  player?.momentOf(note.place, placements.get(note.markId));

/** Where a mark now is, which in another edition may not be where it was made. */
export function pdfPageOfMark(page: AnnotatedPage, markId: string, place: Target): PdfPage {
  const position = page.placements.get(markId);
  if (!page.pdf || typeof position !== 'number' || !(place.quote || place.page)) return {};
  return { pageLabel: undefined, ...pdfPageNamed(page, pdfPageAt(position)) };
}

/** A note's place as its card names it. The time of a quote is on the button that plays it. */
export const placeOnCard = (page: AnnotatedPage, { markId, place }: PageNote): Target => ({
  ...place,
  ...pdfPageOfMark(page, markId, place),
  ...(place.quote && { time: undefined }),
});

/** Scrolls to a note's passage, if it has one here. */
export function showPassage({ frame, placements, player }: AnnotatedPage, note: PageNote): void {
  if (note.place.time && !note.place.quote) player?.goTo(note.place.time.start);
  else if (positionOf(note, placements) >= 0) frame.view.scrollTo({ markId: note.markId });
}

const UNPLACED: Placements = new Map();
const NO_PLAYER = createStore<Player | undefined>(undefined);

export function useAnnotatedPage(
  frame: Frame | undefined,
  archive: OpenArchive,
  article: ArticleInfo | undefined,
  { markToShow, spotlight, onFocus }: { markToShow: string; spotlight?: Target; onFocus(): void },
): AnnotatedPage | undefined {
  const { ownSidecar } = useProfile().workspace;
  const { renamed, moved } = usePagePlaces(archive, article);
  const [placed, setPlaced] = useState<{ article?: ArticleInfo; placements: Placements }>();
  const [focused, setFocused] = useState<{ article?: ArticleInfo; focus?: Focus }>();
  const placements = placed && placed.article === article ? placed.placements : UNPLACED;
  const focus = focused?.article === article ? focused?.focus : undefined;

  const { work, id: archiveId } = archive.summary;
  const target = useMemo(
    () => article && { work, path: article.path, title: article.title, archiveId },
    [article, work, archiveId],
  );
  const isHere = useMemo(
    () => (target ? placesOn(target, renamed, moved, workNames().all(target.work)) : () => false),
    [target, renamed, moved],
  );
  const entries = useVisibleEntries(useCallback((entry) => bearsOnPage(entry, isHere), [isHere]));
  const { placeHere, learn } = useNotePlaces(archive, renamed, isHere);
  const notes = useMemo(() => notesOnPage(entries, isHere, placeHere), [entries, isHere, placeHere]);
  const player = useStore(frame?.player ?? NO_PLAYER);

  function setFocus(next: Focus | undefined): void {
    setFocused({ article, focus: next });
    if (next) onFocus();
  }

  const lit = useSpotlight(target, spotlight);
  useEffect(() => {
    if (!article) return;
    // In a task of its own: with a thousand marks, this and the margin together would stall the page.
    const timer = setTimeout(() =>
      frame?.view.setMarks([...toMarks(notes, ownSidecar), ...(lit ? [lit] : [])]),
    );
    return () => clearTimeout(timer);
  }, [frame, article, notes, ownSidecar, lit]);
  useScrollToSpotlight(frame, lit);
  useEffect(() => frame?.view.setActiveMark(focus?.markId ?? null), [frame, focus?.markId]);
  useFrameEvent(frame, 'onPlacements', (next) => {
    setPlaced({ article, placements: next });
    learn(notes, next);
  });
  useFrameEvent(frame, 'onMarkTap', (tapped) => {
    const ids = tapped.filter((id) => id !== SPOTLIGHT_MARK);
    setFocus(ids[0] ? { markId: ids[0], tapped: ids } : undefined);
  });

  useMarkInOtherChapter(archive, article, markToShow, moved);
  // The address may name a reply, which shows in its thread.
  const wanted = notes.find(
    (note) => note.markId === markToShow || note.replies.some((reply) => reply.key === markToShow),
  )?.markId;
  const arrival = useRef<{ position?: number }>(undefined);
  useEffect(() => {
    arrival.current = { position: savedPosition() };
  }, [article, markToShow]);
  useEffect(() => {
    if (!arrival.current || !wanted || !(placements.has(wanted) || article?.scriptsRunning)) return;
    const { position } = arrival.current;
    arrival.current = undefined;
    // After Back or a reload the address still names the mark, though the reader may have read on.
    if (position !== undefined) return void frame?.view.scrollTo({ position });
    // A note with only a time is reached by its video.
    if (!notes.some(({ markId, place }) => markId === wanted && place.time && !place.quote))
      frame?.view.scrollTo({ markId: wanted });
    setFocus({ markId: wanted });
  });

  const listed = useMemo(() => {
    // Handwriting that is stored in several parts has its first part's card, and another only for words of its own.
    const runs = runsOf(notes.map(({ entry }) => entry));
    const earnsCard = ({ markId, entry, replies }: PageNote): boolean =>
      !runs.get(entry)?.turn ||
      entry.annotation.note !== '' ||
      replies.length > 0 ||
      markId === focus?.markId ||
      !!focus?.tapped?.includes(markId) ||
      placements.get(markId) === null;
    // A reply's quote was copied from a note that may now be hidden, so it shows only if the page bears it out.
    const borneOut = (note: PageNote): PageNote =>
      note.entry.annotation.replyTo && typeof placements.get(note.markId) !== 'number'
        ? { ...note, place: note.entry.annotation.target }
        : note;
    const order = (note: PageNote): number => positionOf(note, placements);
    return notes
      .filter(earnsCard)
      .map(borneOut)
      .sort((a, b) => order(a) - order(b) || (a.markId < b.markId ? -1 : 1));
  }, [notes, placements, focus?.markId, focus?.tapped]);

  const hasSections = article?.outline.some(({ text }) => text !== article.title) ?? false;
  return (
    frame &&
    target && {
      frame,
      archive,
      target,
      pdf: article?.pdf,
      player,
      hasSections,
      scriptsRunning: !!article?.scriptsRunning,
      notes,
      listed,
      placements,
      placeHere,
      focus,
      setFocus,
    }
  );
}
