import { describeSpan, firstIndex, type Passage as Quoted, type Section, type Span } from '@postil/anchoring';
import type { Part } from '@postil/documents/core';
import type { DocumentText, Link, Role } from '@postil/documents/text';
import { sentencesOf, withoutFootnoteMarks } from '../text/sentences';
import { termsOf } from '../text/terms';

export const MAX_PASSAGE_LENGTH = 1200;
/** A passage this long ends with its paragraph, rather than take in part of the next. */
const FULL_ENOUGH = 700;

export interface Heading extends Span {
  /** As a table of contents counts: `3`, or `3.1`. The page's own title has none. */
  number: string;
  text: string;
  level: number;
  id: string;
  bodyStart: number;
}

export interface Sentence extends Span {
  terms: string[];
}

/** Whole sentences from one section. */
export interface Passage extends Span {
  article: Article;
  role: Role;
  /** The headings above it, outermost first. */
  headings: Heading[];
  sentences: Sentence[];
}

/** A quote, and the page or chapter in whose text its position counts. */
export type Place = Quoted & Omit<Part, 'text'>;

const isRead = (role: Role | undefined): boolean => role === 'prose' || role === 'table';

/** A page, or a whole book, cut into passages. */
export class Article {
  readonly path: string;
  readonly text: string;
  readonly headings: Heading[];
  readonly links: Link[];
  readonly title: string;
  /** For each heading, the one that it stands under. */
  private readonly above = new Map<Heading, Heading | undefined>();
  private cut?: Passage[];
  private terms?: Set<string>;

  constructor(readonly page: DocumentText) {
    const { path, title, text, sections, links } = page;
    this.path = path;
    this.title = title;
    this.text = text;
    this.links = links;
    const isShown = ({ start }: Section): boolean => isRead(page.stretches[this.stretchAt(start)]?.role);
    this.headings = numberHeadings(text, sections.filter(isShown), this.title);
    this.headings.forEach((heading, at) => this.above.set(heading, this.holding(heading.start, at - 1)));
  }

  get passages(): Passage[] {
    return (this.cut ??= this.passagesWithin({ start: 0, end: this.text.length }));
  }

  /** Every term of its title and passages. */
  get vocabulary(): Set<string> {
    if (!this.terms) {
      this.terms = new Set(termsOf([this.title, ...this.headings.map(({ text }) => text)].join(' ')));
      for (const { sentences } of this.passages)
        for (const { terms } of sentences) for (const term of terms) this.terms.add(term);
    }
    return this.terms;
  }

  /** The first passage of running text, which mostly says what the article is about. */
  get lead(): Passage | undefined {
    const isRunningText = ({ role, sentences }: Passage): boolean =>
      role === 'prose' && sentences.some(({ terms }) => terms.length >= 8);
    if (this.cut) return this.cut.find(isRunningText) ?? this.cut[0];
    // A preview needs only this, and cutting a long article whole takes tens of milliseconds.
    for (const span of this.bodyWithin({ start: 0, end: this.text.length })) {
      const found = span.role === 'prose' && this.passagesWithin(span).find(isRunningText);
      if (found) return found;
    }
    return this.passages[0];
  }

  /** What a reader would read within a span, as spans that cross no heading and hold no furniture or navigation. */
  bodyWithin(within: Span): (Span & { role: Role })[] {
    const body: (Span & { role: Role })[] = [];
    const { stretches } = this.page;
    let next = firstIndex(this.headings.length, (at) => this.headings[at]!.bodyStart > within.start);
    for (let at = this.stretchAt(within.start); (stretches[at]?.start ?? Infinity) < within.end; at++) {
      const { role, ...stretch } = stretches[at]!;
      if (!isRead(role)) continue;
      let start = Math.max(stretch.start, within.start);
      const end = Math.min(stretch.end, within.end);
      while (start < end) {
        while ((this.headings[next]?.bodyStart ?? Infinity) <= start) next++;
        const heading = this.headings[next];
        const stop = Math.min(end, heading?.start ?? end);
        if (stop > start) body.push({ start, end: stop, role });
        start = heading && heading.start < end ? heading.bodyStart : end;
      }
    }
    return body;
  }

  passagesWithin(within: Span): Passage[] {
    return this.bodyWithin(within).flatMap(({ role, ...span }) => {
      const headings = this.headingsAbove(span.start);
      return this.group(sentencesOf(this.text, span)).map((group) => ({
        article: this,
        role,
        headings,
        start: group[0]!.start,
        end: group.at(-1)!.end,
        sentences: group.map((each) => ({ ...each, terms: termsOf(this.plain(each)) })),
      }));
    });
  }

  /** A span's words on one line, without footnote marks. */
  plain({ start, end }: Span): string {
    return withoutFootnoteMarks(this.text.slice(start, end)).replaceAll('\n', ' ');
  }

  /** Undefined if the span holds no text. One that runs over into the next part is cut where its own ends. */
  placeOf({ start, end }: Span, describe = describeSpan): Place | undefined {
    const { parts } = this.page;
    const part = parts[firstIndex(parts.length, (at) => parts[at]!.end > start)];
    const text = part ? this.text.slice(part.start, part.end) : '';
    const quoted = part && describe(text, { start: start - part.start, end: end - part.start });
    if (!quoted) return undefined;
    const { path, page } = part;
    return { path, title: path === this.path ? this.title : part.title, ...(page && { page }), ...quoted };
  }

  /** The offset of a position on a page of a PDF, or else in the whole text. */
  offsetOf({ page, position = 0 }: { page?: number; position?: number }): number {
    return ((page && this.page.parts.find((part) => part.page === page)?.start) || 0) + position;
  }

  private stretchAt(offset: number): number {
    const { stretches } = this.page;
    return firstIndex(stretches.length, (at) => offset < stretches[at]!.end);
  }

  /** The innermost heading over an offset, given the number of the last that starts before it. */
  private holding(offset: number, last: number): Heading | undefined {
    let heading = this.headings[last];
    while (heading && heading.end <= offset) heading = this.above.get(heading);
    return heading;
  }

  private headingsAbove(offset: number): Heading[] {
    const last = firstIndex(this.headings.length, (at) => this.headings[at]!.start > offset) - 1;
    const headings: Heading[] = [];
    for (let heading = this.holding(offset, last); heading; heading = this.above.get(heading))
      if (heading.number) headings.unshift(heading);
    return headings;
  }

  private group(sentences: Span[]): Span[][] {
    const groups: Span[][] = [];
    for (const sentence of sentences) {
      const group = groups.at(-1);
      const from = group?.[0]!.start ?? 0;
      const startsParagraph = this.text[sentence.start - 1] === '\n';
      const lineEnd = startsParagraph ? this.text.indexOf('\n', sentence.start) : sentence.end;
      const reach = sentence.start - from >= FULL_ENOUGH ? (lineEnd < 0 ? this.text.length : lineEnd) : 0;
      if (group && Math.max(reach, sentence.end) - from <= MAX_PASSAGE_LENGTH) group.push(sentence);
      else groups.push([sentence]);
    }
    return groups;
  }
}

function numberHeadings(text: string, sections: Section[], title: string): Heading[] {
  const hasOneTitle = sections.filter(({ level }) => level === 1).length === 1;
  const open: { level: number; count: number }[] = [];
  return sections.map(({ start, end, headingEnd, level, ids }, index) => {
    const words = text
      .slice(start, headingEnd)
      .replace(/\s+/g, ' ')
      .replace(/ ?\[edit\]$/, '');
    const heading = { start, end, level, text: words, id: ids.at(-1) ?? '', bodyStart: headingEnd };
    if ((level === 1 && hasOneTitle) || (index === 0 && words === title)) return { ...heading, number: '' };
    let closed: { level: number; count: number } | undefined;
    while ((open.at(-1)?.level ?? 0) >= level) closed = open.pop();
    open.push({ level, count: (closed?.count ?? 0) + 1 });
    return { ...heading, number: open.map(({ count }) => count).join('.') };
  });
}
