import type { Placements } from '@postil/reader-frame';
import { pdfPosition } from '@postil/reader-frame/pdf-measures';
import { type PageNote, passageKey } from './page-notes';

/** The notes on one passage. */
export interface NoteGroup {
  /** Its quote stands for all of theirs. */
  head: PageNote;
  notes: PageNote[];
}

interface Stretch {
  start: number;
  end: number;
  notes: PageNote[];
}

const [LOST, WHOLE_PAGE] = [-2, -1];
/** A longer quote is no heading for the notes on a few of its words. */
const LONGEST_SENTENCE = 300;

/** A note's place in the order of reading. Until its mark is placed, it is taken to be where it was made. */
export function positionOf({ markId, place }: PageNote, placements: Placements): number {
  const position = placements.get(markId);
  if (place.time && !place.quote) return place.time.start;
  if (place.quote || place.section || place.page)
    return position === null
      ? LOST
      : (position ?? (place.page ? pdfPosition(place.page, place.position) : place.position) ?? 0);
  return WHOLE_PAGE;
}

const lengthOf = ({ start, end }: Stretch): number => end - start;

function isSamePassage(a: Stretch, b: Stretch): boolean {
  const [shorter, longer] = [Math.min(lengthOf(a), lengthOf(b)), Math.max(lengthOf(a), lengthOf(b))];
  const shared = Math.min(a.end, b.end) - Math.max(a.start, b.start);
  return shared >= shorter / 2 && longer <= Math.max(LONGEST_SENTENCE, 2 * shorter);
}

/** The most marked stretch heads those that lie mostly on it, so a chain of overlaps never makes a page one passage. */
function gather(stretches: Stretch[]): Stretch[] {
  const heads: Stretch[] = [];
  let near: Stretch[] = [];
  let reach = -Infinity;
  const settle = (): void => {
    const found: Stretch[] = [];
    for (const stretch of near.sort((a, b) => b.notes.length - a.notes.length || lengthOf(b) - lengthOf(a))) {
      const head = found.find((each) => isSamePassage(each, stretch));
      if (head) head.notes = head.notes.concat(stretch.notes);
      else found.push(stretch);
    }
    heads.push(...found);
    near = [];
  };
  for (const stretch of stretches.sort((a, b) => a.start - b.start)) {
    if (stretch.start >= reach) settle();
    near.push(stretch);
    reach = Math.max(reach, stretch.end);
  }
  settle();
  return heads;
}

/** Takes and gives them in the order of reading. */
export function groupByPassage(notes: PageNote[], placements: Placements): NoteGroup[] {
  const stretches = new Map<string, Stretch>();
  for (const note of notes) {
    const { markId, place, entry } = note;
    const { kind } = entry.annotation;
    const start = positionOf(note, placements);
    const isAlone =
      kind === 'drawing' || kind === 'bookmark' || place.area || (place.section && !place.quote);
    const isAdrift =
      start === LOST || (place.quote && !placements.has(markId) && place.position === undefined);
    const end = start + (isAlone || isAdrift ? 0 : (place.quote?.exact.length ?? 0));
    const key = isAlone ? markId : isAdrift ? passageKey(place) : `${start} ${end}`;
    if (!stretches.get(key)?.notes.push(note)) stretches.set(key, { start, end, notes: [note] });
  }
  const all = [...stretches.values()];
  return [...all.filter((each) => lengthOf(each) === 0), ...gather(all.filter(lengthOf))]
    .sort((a, b) => a.start - b.start)
    .map(({ notes }) => ({ head: notes[0]!, notes }));
}
