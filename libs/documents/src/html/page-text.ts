import { type ArticleText, finish, type Span, type Steps, TextCollector } from '@postil/anchoring';
import { definitionsIn } from './definitions';
import { type Link, LinkCollector, type PageLinks } from './links';
import { isUnsearched, type Role } from './roles';
import { attributeOf, type Attributes, type Visitor, walkHtml } from './walk';

export interface Stretch extends Span {
  role: Role;
}

/** A page's text, which is the one that `readDom` gives in a browser, and what is known about its parts. */
export interface PageText extends ArticleText, PageLinks {
  /** The whole text, in order, by the part that it plays. */
  stretches: Stretch[];
  /** What search and previews leave out, in order. */
  unsearched: Span[];
}

export interface HtmlText extends PageText {
  /** What its <title> and <html> state. */
  title: string;
  language: string;
}

/** Told of each element that holds text, as it closes. */
export type ElementListener = (tag: string, attributes: Attributes, span: Stretch) => void;

interface Element {
  attributes: Attributes;
  start: number;
  link?: Link;
}

/** V8 would otherwise keep a whole page alive behind a small slice of it. */
export const detached = (text: string): string => ` ${text}`.slice(1);

/** Gives `spans`, which lie in order, a role of their own. */
function withRole(stretches: Stretch[], spans: Span[], role: Role): Stretch[] {
  const result: Stretch[] = [];
  let next = 0;
  for (const stretch of stretches) {
    let { start } = stretch;
    while (start < stretch.end) {
      while ((spans[next]?.end ?? Infinity) <= start) next++;
      const span = spans[next];
      const isInside = span !== undefined && span.start <= start;
      const end = Math.min(stretch.end, (isInside ? span.end : span?.start) ?? Infinity);
      result.push({ start, end, role: isInside ? role : stretch.role });
      start = end;
    }
  }
  return result;
}

function withDefinitionsAside(page: HtmlText): HtmlText {
  const definitions = definitionsIn(page.text);
  if (definitions.length === 0) return page;
  return {
    ...page,
    stretches: withRole(page.stretches, definitions, 'furniture'),
    unsearched: [...page.unsearched, ...definitions].sort((a, b) => a.start - b.start),
  };
}

class PageReader implements Visitor {
  private readonly collector = new TextCollector();
  private readonly references = new LinkCollector();
  private readonly stretches: Stretch[] = [];
  private readonly unsearched: Span[] = [];
  private readonly linkSpans = new Map<Link, Span>();
  private readonly elements: Element[] = [];
  private skippedDepth = 0;
  private unsearchedAt?: Element;
  private title?: string;
  private inTitle = false;
  private language = '';

  constructor(private readonly onElement?: ElementListener) {}

  open(tag: string, attributes: Attributes): void {
    const { links } = this.references;
    const linksBefore = links.length;
    this.references.open(tag, attributes);
    if (tag === 'html') this.language = attributeOf(attributes, 'lang') ?? '';
    this.inTitle = tag === 'title' && this.title === undefined && !this.unsearchedAt;
    if (this.skippedDepth > 0 || !this.collector.open(tag, (name) => attributeOf(attributes, name))) {
      this.skippedDepth++;
      return;
    }
    const link = tag === 'a' && links.length > linksBefore ? links.at(-1) : undefined;
    const element = { attributes, start: this.collector.length, link };
    this.elements.push(element);
    if (!this.unsearchedAt && isUnsearched(tag, attributes)) this.unsearchedAt = element;
  }

  text(data: string): void {
    this.references.text(data);
    if (this.inTitle) this.title = data.replace(/\s+/g, ' ').trim();
    if (this.skippedDepth === 0) this.collector.addText(data, this.addRun);
  }

  close(tag: string): void {
    const { role } = this.references;
    this.references.close();
    this.inTitle = false;
    if (this.skippedDepth > 0) return void this.skippedDepth--;
    this.collector.close(tag);
    const element = this.elements.pop()!;
    const { start, link } = element;
    const end = this.collector.length;
    if (link) this.linkSpans.set(link, { start, end });
    this.onElement?.(tag, element.attributes, { start, end, role });
    if (element !== this.unsearchedAt) return;
    this.unsearchedAt = undefined;
    if (end > start) this.unsearched.push({ start, end });
  }

  result(): HtmlText {
    const { text, sections } = this.collector.result();
    const { links, base } = this.references;
    for (const [link, { start, end }] of this.linkSpans)
      link.text = text.slice(start, end).trim().replaceAll('\n', ' ');
    for (const link of links) {
      link.href = detached(link.href);
      link.text = link.kind === 'link' ? link.text : detached(link.text);
      link.title &&= detached(link.title);
    }
    for (const section of sections) section.ids = section.ids.map(detached);
    const { stretches, unsearched, language, title = '' } = this;
    return withDefinitionsAside({
      text,
      sections,
      links,
      base,
      stretches,
      unsearched,
      language,
      title: detached(title),
    });
  }

  private readonly addRun = (_offset: number, start: number, end: number): void => {
    const { role } = this.references;
    const last = this.stretches.at(-1);
    if (last?.role === role) last.end = end;
    else this.stretches.push({ start, end, role });
  };
}

export function* readHtmlInSteps(html: string, onElement?: ElementListener): Steps<HtmlText> {
  const reader = new PageReader(onElement);
  yield* walkHtml(html, reader);
  return reader.result();
}

/** The one rule that turns HTML into text. */
export const readHtml = (html: string): HtmlText => finish(readHtmlInSteps(html));

/** Text that has no markup, such as a PDF's page, as it stands. */
export const plainPage = (text: string): PageText => ({
  text,
  sections: [],
  links: [],
  stretches: text ? [{ start: 0, end: text.length, role: 'prose' }] : [],
  unsearched: [],
});

/** What a span of the page says, less what search and previews leave out. */
export function wordingOf(
  { text, unsearched }: Pick<PageText, 'text' | 'unsearched'>,
  within: Span = { start: 0, end: text.length },
): string {
  const kept: string[] = [];
  let at = within.start;
  for (const { start, end } of unsearched) {
    if (end <= at || start >= within.end) continue;
    // A block that is left out still parts the words on its two sides.
    kept.push(text.slice(at, Math.max(at, start)), /\s/.test(text[start]!) ? text[start]! : '');
    at = end;
  }
  kept.push(text.slice(at, within.end));
  return kept
    .join('')
    .replace(/\s{2,}/g, (gap) => (gap.includes('\n') ? '\n' : ' '))
    .trim();
}
