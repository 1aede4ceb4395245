import type { Section, Span } from '@postil/anchoring';
import { sentencesOf, withoutFootnoteMarks } from '../text/sentences';
import { termsOf } from '../text/terms';
import { type Link, type ParsedPage, parsePage, type Role } from './parse-page';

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

export class Article {
  readonly text: string;
  readonly headings: Heading[];
  readonly links: Link[];
  readonly page: ParsedPage;
  readonly title: string;
  private cut?: Passage[];
  private terms?: Set<string>;

  constructor(
    readonly path: string,
    title: string,
    page: string | ParsedPage,
  ) {
    this.page = typeof page === 'string' ? parsePage(page) : page;
    // Some years of Wikipedia keep a title's italics in its entry.
    this.title = title.replace(/<i>(.*?)<\/i>/g, '$1');
    const { text, sections, links } = this.page;
    this.text = text;
    this.links = links;
    this.headings = numberHeadings(
      text,
      sections.filter(({ start }) => this.roleAt(start) !== 'furniture'),
      this.title,
    );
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

  /** What a reader would read within a span, as spans that cross no heading and hold no furniture. */
  bodyWithin(within: Span): (Span & { role: Role })[] {
    const body: (Span & { role: Role })[] = [];
    let next = 0;
    for (const { role, ...stretch } of this.page.stretches) {
      if (role === 'furniture') continue;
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
      const headings = this.headings.filter(
        ({ number, start, end }) => number && start <= span.start && span.start < end,
      );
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

  private roleAt(offset: number): Role | undefined {
    return this.page.stretches.find(({ end }) => offset < end)?.role;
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
