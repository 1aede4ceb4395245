import { type DomText, firstIndex, type Span } from '@postil/anchoring';
import { FORMULA } from './page-formulas';

/** Where a page's formulas stand in its text. A picture of one, or a script, has a place but no length. */
export class FormulaPlaces {
  private readonly elements: Element[];
  private readonly spans = new Map<Element, Span>();

  constructor(
    root: Element,
    private readonly text: DomText,
  ) {
    this.elements = [...root.querySelectorAll(`[${FORMULA}]`)];
  }

  spanOf(formula: Element): Span {
    let span = this.spans.get(formula) ?? this.text.spanOf(formula);
    if (!span) {
      const start = this.text.offsetOf(formula, 0);
      span = { start, end: start };
    }
    this.spans.set(formula, span);
    return span;
  }

  /** Those that the span covers, in whole or in part. */
  within({ start, end }: Span): Element[] {
    const { elements } = this;
    const first = firstIndex(elements.length, (i) => this.spanOf(elements[i]!).end > start);
    const last = firstIndex(elements.length, (i) => this.spanOf(elements[i]!).start >= end);
    return elements.slice(first, last);
  }

  /** The span as words and whole formulas. */
  pieces(span: Span): (string | Element)[] {
    const { text } = this.text;
    const pieces: (string | Element)[] = [];
    let at = span.start;
    for (const formula of this.within(span)) {
      const { start, end } = this.spanOf(formula);
      pieces.push(text.slice(at, Math.max(at, start)), formula);
      // The spaces on both sides of a formula with no text were read as one.
      if (start === end && /[\p{L}\p{N}]/u.test(text[end] ?? '')) pieces.push(' ');
      at = Math.max(at, end);
    }
    return [...pieces, text.slice(at, Math.max(at, span.end))].map((piece) =>
      typeof piece === 'string' ? piece.replaceAll('\n', ' ') : piece,
    );
  }
}
