import { type ArticleText, TextCollector } from './article-text';
import type { Span } from './quote';
import { firstIndex } from './first-index';
import { finish, type Steps } from './steps';

/** An article's text, tied to its nodes. Read it again if they change. */
export interface DomText extends ArticleText {
  /** Undefined when the span holds no text. */
  toRange(span: Span): Range | undefined;
  /** The same place as a StaticRange, which costs the document nothing to keep. */
  toStaticRange(span: Span): StaticRange | undefined;
  /** Empty when the range holds none of the article's text. */
  toSpan(range: AbstractRange): Span;
  /** The offset of a DOM point, or of the next text when the point is in none. */
  offsetOf(node: Node, offset: number): number;
  /** Of the text inside an element. Undefined if it holds none. */
  spanOf(element: Element): Span | undefined;
}

/** The way between a text's offsets and its nodes. */
export type TextNodes = Pick<DomText, 'toRange' | 'toStaticRange' | 'toSpan' | 'offsetOf'>;

/** A stretch of a text node that stands unchanged in the text. */
export interface Run extends Span {
  node: Node;
  offset: number;
}

function boundsOf(runs: Run[], { start, end }: Span): StaticRangeInit | undefined {
  const first = runs[firstIndex(runs.length, (i) => runs[i]!.end > start)];
  const last = runs[firstIndex(runs.length, (i) => runs[i]!.start >= end) - 1];
  if (!first || !last || last.start < first.start || end <= start) return undefined;
  return {
    startContainer: first.node,
    startOffset: first.offset + Math.max(0, start - first.start),
    endContainer: last.node,
    endOffset: last.offset + Math.min(end, last.end) - last.start,
  };
}

function rangeOf(runs: Run[], span: Span, document: Document): Range | undefined {
  const bounds = boundsOf(runs, span);
  if (!bounds) return undefined;
  const range = document.createRange();
  range.setStart(bounds.startContainer, bounds.startOffset);
  range.setEnd(bounds.endContainer, bounds.endOffset);
  return range;
}

function elementSpans(runs: Run[]): DomText['spanOf'] {
  let spans: Map<Node, Span> | undefined;
  return (element) => {
    if (!spans) {
      spans = new Map();
      for (const { node, start, end } of runs)
        spans.set(node, { start: spans.get(node)?.start ?? start, end });
    }
    let span: Span | undefined;
    const walker = element.ownerDocument.createTreeWalker(element, NodeFilter.SHOW_TEXT);
    while (walker.nextNode()) {
      const own = spans.get(walker.currentNode);
      if (own) span = { start: (span ?? own).start, end: own.end };
    }
    return span;
  };
}

/** `runs` are in the order of the text and of the document. They may change later, and leave gaps. */
export function tieRuns(runs: Run[], document: Document): TextNodes {
  const offsetOf = (node: Node, offset: number): number => {
    const point = document.createRange();
    point.setStart(node, offset);
    const endsAtOrAfterPoint = (run: Run): boolean =>
      run.node.isConnected === node.isConnected &&
      point.comparePoint(run.node, Math.min(run.offset + run.end - run.start, run.node.nodeValue!.length)) >=
        0;
    const run = runs[firstIndex(runs.length, (i) => endsAtOrAfterPoint(runs[i]!))];
    if (!run) return runs.at(-1)?.end ?? 0;
    return run.node === node ? run.start + Math.max(0, offset - run.offset) : run.start;
  };
  return {
    offsetOf,
    toSpan: (range) => ({
      start: offsetOf(range.startContainer, range.startOffset),
      end: offsetOf(range.endContainer, range.endOffset),
    }),
    toStaticRange(span) {
      const bounds = boundsOf(runs, span);
      return bounds && new StaticRange(bounds);
    },
    toRange: (span) => rangeOf(runs, span, document),
  };
}

const NODES_PER_STEP = 500;

function* readRuns(root: Element, runs: Run[]): Steps<ArticleText> {
  const collector = new TextCollector();
  const open: { tag: string; next: Node | null }[] = [{ tag: '', next: root.firstChild }];
  for (let visited = 1; open.length > 0; visited++) {
    if (visited % NODES_PER_STEP === 0) yield;
    const parent = open.at(-1)!;
    const node = parent.next;
    if (!node) {
      collector.close(open.pop()!.tag);
      continue;
    }
    parent.next = node.nextSibling;
    if (node.nodeType === Node.TEXT_NODE)
      collector.addText((node as Text).data, (offset, start, end) => runs.push({ node, offset, start, end }));
    if (node.nodeType !== Node.ELEMENT_NODE) continue;
    const element = node as Element;
    const tag = element.localName.toLowerCase();
    if (collector.open(tag, (name) => element.getAttribute(name) ?? undefined))
      open.push({ tag, next: element.firstChild });
  }
  return collector.result();
}

export function* readDomInSteps(root: Element): Steps<DomText> {
  const runs: Run[] = [];
  const article = yield* readRuns(root, runs);
  return { ...article, ...tieRuns(runs, root.ownerDocument), spanOf: elementSpans(runs) };
}

/** The first letters at `position` in the text, or the last if it is shorter. It reads no further than that. */
export function rangeAtPosition(root: Element, position: number): Range | undefined {
  const runs: Run[] = [];
  const steps = readRuns(root, runs);
  while ((runs.at(-1)?.end ?? 0) <= position + 2 && !steps.next().done);
  const start = Math.min(position, (runs.at(-1)?.end ?? 0) - 1);
  return rangeOf(runs, { start, end: start + 2 }, root.ownerDocument);
}

export const readDom = (root: Element): DomText => finish(readDomInSteps(root));
