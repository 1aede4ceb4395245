import { decodeText } from '@postil/saved-text';
import { type Archive, ZimError } from '@postil/zim';
import { Parser } from 'htmlparser2';
import { checkSize } from './content';
import { cssAddresses, srcsetCandidates } from './css';
import type { ArchiveDocument } from './document';
import { DocumentError } from './document-error';
import { escapeHtml } from './escape-html';
import { LAZY_SOURCES, LAZY_SOURCE_SETS } from './lazy-pictures';
import { anchoredAddress, type Reference, resolveReference } from './references';

// A frame's page is written into the page that holds it. It is then text like any other, for notes, search and print.

type Origin = Omit<Reference, 'href'>;
type Attributes = Record<string, string>;
/** Passes a text on, or throws once too much has been written. */
type Spend = (text: string) => string;
export type FindPage = (path: string) => Promise<ArchiveDocument | undefined>;

const DEEPEST = 3;
const MOST_FRAMES = 50;
const MOST_BYTES = 4_000_000;
/** What is written can be far longer than what was read, since each address is made whole. */
const MOST_CHARACTERS = 10_000_000;

const names = (list: string): Set<string> => new Set(list.split(' '));
/** What belongs to the inner page alone. Its styles would restyle the outer one. */
const DROPPED = names('title style script link meta base noframes plaintext');
const UNWRAPPED = names('html head body frameset');
const VOID = names('area br col embed hr img input param source track wbr');
const SHOWS_SOMETHING = names('img svg video audio iframe object embed');
const ADDRESSES = new Set(['href', 'xlink:href', 'src', 'data', 'poster', ...LAZY_SOURCES]);
const ADDRESS_SETS = new Set(['srcset', ...LAZY_SOURCE_SETS]);

const startTag = (tag: string, attributes: Attributes): string =>
  `<${tag}${Object.entries(attributes)
    .map(([name, value]) => ` ${name}="${escapeHtml(value)}"`)
    .join('')}>`;

function anchoredValue(name: string, value: string, origin: Origin, spend: Spend): string {
  const anchored = (href: string): string => spend(anchoredAddress({ ...origin, href }));
  if (ADDRESSES.has(name)) return anchored(value);
  if (ADDRESS_SETS.has(name))
    return srcsetCandidates(value)
      .map(({ href, size }) => `${anchored(href)} ${size}`)
      .join(', ');
  if (name !== 'style') return value;
  let [css, done] = ['', 0];
  for (const { href, start, end } of cssAddresses(value)) {
    css += `${value.slice(done, start)}url(${JSON.stringify(anchored(href))})`;
    done = end;
  }
  return css + value.slice(done);
}

/** A page's body with every tag closed, and with addresses that lead to the same entries from any page. */
function bodyOf(
  html: string,
  origin: Origin,
  spend: Spend,
): { html: string; isBlank: boolean; hasScripts: boolean } {
  const body = { html: '', isBlank: true, hasScripts: false };
  let own: Origin | undefined;
  let droppedDepth = 0;
  // A player's apology for needing scripts is no content.
  let isFallback = false;
  new Parser({
    onopentag(name, attributes) {
      if (name === 'base' && attributes.href) own ??= { from: origin.from, base: attributes.href };
      body.hasScripts ||= name === 'script';
      if (droppedDepth > 0 || DROPPED.has(name)) return void droppedDepth++;
      if (UNWRAPPED.has(name)) return;
      const tag = name === 'frame' ? 'iframe' : name;
      const anchored = Object.entries(attributes).map(([key, value]) => [
        key,
        anchoredValue(key, value, own ?? origin, spend),
      ]);
      body.html += spend(startTag(tag, Object.fromEntries(anchored) as Attributes));
      isFallback ||= tag === 'noscript';
      body.isBlank &&= isFallback || !SHOWS_SOMETHING.has(tag);
    },
    ontext(text) {
      if (droppedDepth > 0) return;
      body.html += spend(escapeHtml(text));
      body.isBlank &&= isFallback || !text.trim();
    },
    onclosetag(name) {
      isFallback &&= name !== 'noscript';
      if (droppedDepth > 0) droppedDepth--;
      else if (!UNWRAPPED.has(name) && !VOID.has(name))
        body.html += `</${name === 'frame' ? 'iframe' : name}>`;
    },
  }).end(html);
  return body;
}

interface Tag {
  name: string;
  attributes: Attributes;
  start: number;
  end: number;
}

/** Frames, whole, and the tags of the framesets round them. */
function framesIn(html: string): { tags: Tag[]; base?: string } {
  const found: ReturnType<typeof framesIn> = { tags: [] };
  let open: Tag | undefined;
  const add = (name: string, attributes: Attributes = {}): Tag =>
    found.tags[
      found.tags.push({ name, attributes, start: parser.startIndex, end: parser.endIndex + 1 }) - 1
    ]!;
  const parser: Parser = new Parser({
    onopentag(name, attributes) {
      if (open) return;
      if (name === 'base') found.base ??= attributes.href;
      else if (name === 'iframe') open = add(name, attributes);
      else if (name === 'frame' || name === 'frameset') add(name, attributes);
    },
    onclosetag(name, isImplied) {
      if (name === 'frameset' && !isImplied && !open) add(name);
      if (name !== 'iframe' || !open) return;
      if (!isImplied) open.end = parser.endIndex + 1;
      open = undefined;
    },
  });
  parser.end(html);
  return found;
}

/** Counters and the like. */
const isHidden = ({ hidden, width, height, style = '' }: Attributes): boolean =>
  hidden !== undefined ||
  [width, height].some((size) => /^[01](px)?$/.test(size ?? '')) ||
  /display\s*:\s*none|visibility\s*:\s*hidden/i.test(style);

/** A frame that is damaged or too large spoils only itself. A failure that may pass, as of the network, is not hidden. */
function unlessUnreadable(error: unknown): undefined {
  const isLasting = error instanceof ZimError && error.kind !== 'unreachable' && error.kind !== 'replaced';
  if (isLasting || error instanceof DocumentError) return undefined;
  throw error;
}

export class InnerFrames {
  /** Those that the frames were read from. */
  readonly entries = new Set<string>();
  /** How many frames were written in. */
  count = 0;
  private tried = 0;
  private bytesLeft = MOST_BYTES;
  private characters = 0;

  constructor(
    private readonly archive: Archive,
    private readonly find: FindPage,
  ) {}

  /** `holders` are the pages that this one is inside, and itself. A frame that cannot be written in stays a frame. */
  async writeInto(html: string, from: string, holders = [from]): Promise<string> {
    const { tags, base } = framesIn(html);
    let [written, done] = ['', 0];
    for (const { name, attributes, start, end } of tags) {
      written += html.slice(done, start);
      done = end;
      if (name === 'frameset') continue;
      const isWanted = !isHidden(attributes) && holders.length <= DEEPEST && this.tried++ < MOST_FRAMES;
      const inner = isWanted
        ? await this.contentOf(attributes, { from, base }, holders).catch(unlessUnreadable)
        : undefined;
      written += inner ?? `${startTag('iframe', attributes)}</iframe>`;
    }
    return written + html.slice(done);
  }

  private readonly spend: Spend = (text) => {
    checkSize('frames', (this.characters += text.length), MOST_CHARACTERS);
    return text;
  };

  private async contentOf(frame: Attributes, origin: Origin, holders: string[]): Promise<string | undefined> {
    const href = frame['data-src'] ?? frame.src ?? '';
    const page = frame.srcdoc === undefined ? await this.pageAt({ ...origin, href }, holders) : undefined;
    const source = frame.srcdoc ?? page?.html;
    if (source === undefined) return undefined;
    const from = page?.path ?? origin.from;
    const { html, isBlank, hasScripts } = bodyOf(source, page ? { from } : origin, this.spend);
    if (isBlank) return undefined;
    this.count++;
    const title = frame.title || page?.title || '';
    // Its scripts can run only where it is a page of its own.
    const link =
      page && hasScripts ? `${startTag('a', { href, 'data-postil': 'embed' })}${escapeHtml(title)}</a>` : '';
    const content = await this.writeInto(html, from, [...holders, from]);
    return `${startTag('div', { 'data-postil-frame': '', role: 'group', 'aria-label': title })}${content}${link}</div>`;
  }

  private async pageAt(
    reference: Reference,
    holders: string[],
  ): Promise<{ path: string; title: string; html: string } | undefined> {
    for (const path of resolveReference(reference).paths) {
      const page = await this.find(path);
      if (!page) continue;
      if (page.kind !== 'page' || page.book || holders.includes(page.path)) return undefined;
      const stored = await this.archive.sizeOf(page.item);
      if (stored > this.bytesLeft) return undefined;
      this.bytesLeft -= stored;
      const bytes = await page.read();
      // A page that an adapter writes may be larger than its entry.
      if ((this.bytesLeft -= Math.max(0, bytes.length - stored)) < 0) return undefined;
      for (const entry of [path, ...page.entries]) this.entries.add(entry);
      return { ...page, html: decodeText({ ...page, bytes }) };
    }
    return undefined;
  }
}
