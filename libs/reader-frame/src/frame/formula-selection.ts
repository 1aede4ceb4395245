import type { Span } from '@postil/anchoring';
import { FORMULA } from '@postil/maths';
import type { Article } from './article';
import { union } from './geometry';
import { elementOf } from './measure';
import { texOfPassage } from './page/mathematics';
import type { Selected } from './selection';

const WORD_REACH = 40;

/** A node in a shadow tree stands for its host. */
function formulaAt(node: Node): Element | null {
  const root = node.getRootNode();
  return (root instanceof ShadowRoot ? root.host : elementOf(node)).closest(`[${FORMULA}]`);
}

/** The selection as one range of the document, with each end outside any formula. Undefined if nothing is selected. */
function selectedRange(): Range | undefined {
  const selection = getSelection()!;
  if (selection.rangeCount === 0 || selection.type !== 'Range') return undefined;
  // Firefox makes a range of each selected table cell. Asked with no shadow trees, a browser widens one that enters any.
  const [composed] = selection.rangeCount === 1 ? (selection.getComposedRanges?.() ?? []) : [];
  const first = composed ?? selection.getRangeAt(0);
  const last = composed ?? selection.getRangeAt(selection.rangeCount - 1);
  const range = new Range();
  const [opening, closing] = [formulaAt(first.startContainer), formulaAt(last.endContainer)];
  if (opening) range.setStartBefore(opening);
  else range.setStart(first.startContainer, first.startOffset);
  if (closing) range.setEndAfter(closing);
  else range.setEnd(last.endContainer, last.endOffset);
  // An older Chromium gives only the place before the formula that holds the selection.
  const next = range.collapsed && range.startContainer.childNodes[range.startOffset];
  if (next && formulaAt(next) === next) range.selectNode(next);
  return range;
}

/** A picture of a formula has no text, so a quote holds one only by the words on both sides of it. */
function withWholeFormulas(range: Range, { text, formulas }: Article): Span {
  const span = text.toSpan(range);
  let { start, end } = span;
  for (const formula of formulas.within({ start: start - 2, end: end + 2 })) {
    const place = formulas.spanOf(formula);
    if (place.start < place.end || !range.intersectsNode(formula) || formula.getClientRects().length === 0)
      continue;
    const before = text.text.slice(Math.max(0, place.start - WORD_REACH), place.start);
    const after = text.text.slice(place.end, place.end + WORD_REACH);
    if (text.text.slice(span.start, place.start).trim() === '')
      start = Math.min(
        start,
        place.start - (/(?:[\p{sc=Latn}\p{sc=Cyrl}]+|\S)\s*$/u.exec(before)?.[0].length ?? 0),
      );
    if (span.end <= place.end)
      end = Math.max(end, place.end + (/^\s*(?:[\p{sc=Latn}\p{sc=Cyrl}]+|\S)/u.exec(after)?.[0].length ?? 0));
  }
  return { start, end };
}

export async function readSelection(article: Article): Promise<Selected | undefined> {
  const { text } = article;
  const range = selectedRange();
  const passage = range && (await article.describe(withWholeFormulas(range, article)));
  if (!passage) return undefined;
  const span = { start: passage.position, end: passage.position + passage.quote.exact.length };
  const tex = texOfPassage(article.formulas, span);
  const boxes = [text.toRange(span)!, ...article.formulas.within(span)]
    .filter((part) => part.getClientRects().length > 0)
    .map((part) => part.getBoundingClientRect());
  const { top, bottom, left, right } = union(boxes.length > 0 ? boxes : [range.getBoundingClientRect()]);
  const quote = tex ? { ...passage.quote, tex } : passage.quote;
  return { ...passage, quote, rect: { top, bottom, left, right } };
}
