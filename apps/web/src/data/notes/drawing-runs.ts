import type { Stroke } from '@postil/annotations';
import type { Mark } from '@postil/reader-frame';
import type { Entry } from '@postil/sync-client';

/** Between the ends of two strokes of one word or sentence. Both dates are from one device. */
const PAUSE_MS = 4000;

const timeOf = ({ annotation }: Entry): number => Date.parse(annotation.created) || 0;

function follows(entry: Entry, before: Entry): boolean {
  const [{ continues }] = entry.annotation.strokes as [Stroke];
  if (entry.layer !== before.layer || entry.sidecar !== before.sidecar) return false;
  return continues ?? (timeOf(entry) > 0 && timeOf(entry) - timeOf(before) < PAUSE_MS);
}

/** The drawings that may be one piece of handwriting: single strokes of version 0.1.0, and the rest of a very long one. */
export function runsOf(entries: Entry[]): Map<Entry, Mark['run']> {
  const authorOf = ({ layer, sidecar }: Entry): string => `${layer.key}/${sidecar}`;
  const drawings = entries
    .filter(({ annotation }) => annotation.strokes?.length && !annotation.reattached)
    .sort((a, b) => authorOf(a).localeCompare(authorOf(b)) || timeOf(a) - timeOf(b));
  const runs = new Map<Entry, Mark['run']>();
  drawings.forEach((entry, at) => {
    const before = drawings[at - 1];
    const id = before && follows(entry, before) ? runs.get(before)!.id : entry.key;
    runs.set(entry, { id, turn: id === entry.key ? 0 : runs.get(before!)!.turn + 1 });
  });
  return runs;
}
