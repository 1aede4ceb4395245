import type { Span } from './quote';

/** A heading and all that follows it, up to the next heading of its level or above. */
export interface Section extends Span {
  /** The fragments that lead to the heading. */
  ids: string[];
  level: number;
  headingEnd: number;
}

export interface ArticleText {
  /** One line for each block, with all other white space collapsed to single spaces. */
  text: string;
  sections: Section[];
}

const tags = (names: string): Set<string> => new Set(names.split(/\s+/));

const SKIPPED =
  tags(`applet audio canvas datalist head iframe noembed noframes noscript object rp rt script select
  style template textarea title video`);

const BLOCKS = tags(`address article aside blockquote br caption center dd details dialog div dl dt fieldset
  figcaption figure footer form h1 h2 h3 h4 h5 h6 header hgroup hr legend li main menu nav ol p pre section
  summary table td th tr ul`);

const HEADINGS = tags('h1 h2 h3 h4 h5 h6');
/** Each small string weighs more than its letters, so they are joined as they come. */
const PARTS_JOINED = 4096;
/** Bounded, or a line of a million words would overflow the stack of the regular expression. */
const UNCOLLAPSED_RUN = /\S+(?: \S+){0,5000}/g;

/**
 * Builds the text from a tree's nodes in their order, whether those are a DOM's or a parser's. Styles play no
 * part, so the text is the same on every device and with no browser at all.
 */
export class TextCollector {
  /** Of the text so far. */
  length = 0;
  private readonly sections: Section[] = [];
  private readonly joined: string[] = [];
  private readonly parts: string[] = [];
  private separator = '';
  /** Ids met since the last text: a wrapper or an empty anchor just before a heading names it too. */
  private recentIds: string[] = [];
  private heading?: Section;

  /** `onRun` is told of each stretch of `data` that is copied to the text. */
  addText(data: string, onRun: (offset: number, start: number, end: number) => void): void {
    let read = (UNCOLLAPSED_RUN.lastIndex = 0);
    for (let match; (match = UNCOLLAPSED_RUN.exec(data));) {
      const { 0: run, index } = match;
      if (index > read) this.separator ||= ' ';
      if (this.length > 0 && this.separator) this.append(this.separator);
      this.separator = '';
      if (this.heading?.start === -1) this.heading.start = this.length;
      onRun(index, this.length, this.length + run.length);
      this.append(run);
      read = index + run.length;
    }
    if (read < data.length) this.separator ||= ' ';
    if (read > 0 && this.recentIds.length > 0) this.recentIds = [];
  }

  /** False if the element is left out. Then neither what it holds nor its end may be passed on. */
  open(tag: string, attribute: (name: string) => string | undefined): boolean {
    if (SKIPPED.has(tag) || attribute('data-postil') !== undefined) return false;
    const id = attribute('id') ?? (tag === 'a' ? attribute('name') : undefined);
    if (BLOCKS.has(tag)) this.separator = '\n';
    if (HEADINGS.has(tag))
      this.heading = { ids: [...this.recentIds], level: Number(tag[1]), start: -1, headingEnd: 0, end: 0 };
    if (id) (this.heading?.ids ?? this.recentIds).push(id);
    return true;
  }

  close(tag: string): void {
    if (BLOCKS.has(tag)) this.separator = '\n';
    if (!this.heading || !HEADINGS.has(tag)) return;
    if (this.heading.start >= 0) this.sections.push({ ...this.heading, headingEnd: this.length });
    this.heading = undefined;
  }

  result(): ArticleText {
    const unended: Section[] = [];
    for (const section of this.sections) {
      while ((unended.at(-1)?.level ?? 0) >= section.level) unended.pop()!.end = section.start - 1;
      unended.push(section);
    }
    for (const section of unended) section.end = this.length;
    return { text: this.joined.concat(this.parts).join(''), sections: this.sections };
  }

  private append(part: string): void {
    if (this.parts.push(part) === PARTS_JOINED) this.joined.push(this.parts.splice(0).join(''));
    this.length += part.length;
  }
}
