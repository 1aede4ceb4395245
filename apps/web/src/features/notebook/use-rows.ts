import { stageOf, type Target } from '@postil/annotations';
import { useEffect, useMemo, useState, useSyncExternalStore } from 'react';
import { useLibrary, workTitle } from '../../data/archives/catalog';
import { filingsOf, sameWork } from '../../data/archives/work-names';
import { pageName } from '../../data/notes/entries';
import { cachedPageOf, type Listed } from '../../data/notes/listed-notes';
import { type Outlines, outlinesOf } from '../../data/notes/outlines';
import { passageKey } from '../../data/notes/page-notes';
import { useProfile } from '../../data/session/profile';

export interface Row extends Listed {
  /** Those of its book, page and section that differ from the row before. */
  headings: { book?: string; page?: string; section?: string };
  /** It follows a note of its thread, or one on the same words, so the passage is not given again. */
  follows?: 'thread' | 'passage';
}

const onOnePage = (a: Target, b: Target): boolean =>
  a.work === b.work ? cachedPageOf(a) === cachedPageOf(b) : filingsOf(a).includes(cachedPageOf(b));

/** A stored position is only a hint: a note from a file has none, and one from another edition may be far out. */
function byPlaceHere(notes: Listed[], outlines: Outlines): Listed[] {
  let page = 0;
  return notes
    .map((note, at) => {
      const { place } = note;
      if (at > 0 && !onOnePage(place, notes[at - 1]!.place)) page++;
      const position = outlines.located(place)?.position ?? place.position ?? -1;
      return { note, page, sheet: stageOf(place), position };
    })
    .sort((a, b) => a.page - b.page || a.sheet - b.sheet || a.position - b.position)
    .map(({ note }) => note);
}

function rowsOf(notes: Listed[], outlines: Outlines): Row[] {
  function shelfOf(place: Target): string {
    const book = outlines.bookOf(place);
    // A PDF is one page of the list, which already has its title.
    return book && book.order.length > 1 ? book.title : workTitle(place.work);
  }
  let [book, section]: (string | undefined)[] = [];
  return byPlaceHere(notes, outlines).map((note, at, all) => {
    const [{ place, entry }, before] = [note, all[at - 1]];
    const headings: Row['headings'] = {};
    if (!before || !onOnePage(place, before.place)) {
      const shelf = shelfOf(place);
      if (shelf !== book || !before || !sameWork(place.work, before.place.work)) headings.book = book = shelf;
      [headings.page, section] = [pageName(place), undefined];
    }
    const under = outlines.sectionAt(place);
    if (under && under !== section) headings.section = section = under;
    if (!before || headings.page !== undefined) return { ...note, headings };
    if (before.threadKey === note.threadKey) return { ...note, headings, follows: 'thread' };
    // A bare mark has nothing else to show, and one's own keep their colour in sight.
    const isRepeat =
      place.quote &&
      passageKey(place) === passageKey(before.place) &&
      entry.key === note.threadKey &&
      entry.sidecar !== entry.layer.ownSidecar &&
      entry.annotation.note !== '';
    return { ...note, headings, follows: isRepeat ? 'passage' : undefined };
  });
}

/** The listed notes under their headings. Sections come a moment later, as the pages are read. */
export function useRows(notes: Listed[]): Row[] {
  const outlines = outlinesOf(useProfile());
  const books = useSyncExternalStore(outlines.books.subscribe, () => outlines.books.version);
  const library = useLibrary().value;
  const [learnt, setLearnt] = useState(0);
  useEffect(() => {
    const leaving = new AbortController();
    const places = notes.map(({ place }) => place);
    void outlines.learnBooks(places);
    void outlines
      .learnPassages(places, leaving.signal)
      .then(() => leaving.signal.aborted || setLearnt((count) => count + 1));
    return () => leaving.abort();
  }, [outlines, notes, library]);
  // eslint-disable-next-line react-hooks/exhaustive-deps -- the outlines are mutable, and these stand for their content
  return useMemo(() => rowsOf(notes, outlines), [notes, outlines, books, learnt, library]);
}
