import { firstIndex, type Span } from '@postil/anchoring';
import { findMatches } from './find-matches';
import type { FindRequest, FindResult } from './find.types';

const CONTEXT_LENGTH = 60;
/** A snippet is cut from the same text, so a few of its words in a row tell the place. */
const RUN_WORDS = 4;
const SNIPPET_REACH = 300;

/** Where most runs of the snippet's words stand together. */
function placeOf(snippet: string, text: string, position: number): number | undefined {
  const words = snippet.split(/[\s…]+/).filter(Boolean);
  const terms = words.flatMap((_, i) => (i % RUN_WORDS === 0 ? words.slice(i, i + RUN_WORDS).join(' ') : []));
  const runs = findMatches(text, { terms });
  let best: { start?: number; length: number } = { length: 0 };
  runs.forEach(({ start }, i) => {
    const near = runs.slice(i, i + terms.length).filter((run) => run.start < start + SNIPPET_REACH);
    const length = near.reduce((sum, run) => sum + run.end - run.start, 0);
    // Of two passages that are alike, the one from the view on: a PDF opens at the hit's page.
    if (length > best.length || (length === best.length && best.start! < position)) best = { start, length };
  });
  return best.start;
}

/** Answers a request from the matches in a view's text. `position` is the offset at the top of the view. */
export function chooseMatch(
  text: string,
  matches: Span[],
  wanted: FindRequest['current'],
  position: number,
): FindResult {
  const count = matches.length;
  if (count === 0) return { count, current: -1, context: '' };
  const from = typeof wanted === 'object' ? (placeOf(wanted.near, text, position) ?? position) : position;
  const index = typeof wanted === 'number' ? wanted : firstIndex(count, (i) => matches[i]!.start >= from);
  const current = ((index % count) + count) % count;
  const { start, end } = matches[current]!;
  const before = text.slice(Math.max(0, start - CONTEXT_LENGTH), start);
  const after = text.slice(end, end + CONTEXT_LENGTH);
  const context =
    (start > CONTEXT_LENGTH ? before.replace(/^\S*\s/, '') : before) +
    text.slice(start, end) +
    (end + CONTEXT_LENGTH < text.length ? after.replace(/\s\S*$/, '') : after);
  return { count, current, context: context.replaceAll('\n', ' ') };
}
