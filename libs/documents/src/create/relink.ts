import { Parser } from 'htmlparser2';
import { escapeHtml } from '../escape-html';

/** What a reference is for: to be followed, or to be a part of the page, and then of which type if the tag says. */
export type Use = 'link' | 'image/jpeg' | 'text/css' | 'text/javascript' | 'part';

/** The address to write in place of one, or undefined to write none. */
export type Relink = (href: string, use: Use, base?: string) => Promise<string | undefined>;

interface Span {
  start: number;
  end: number;
  replacement(): Promise<string>;
}

const ADDRESSES = new Set(['href', 'xlink:href', 'src', 'poster', 'background', 'data-src', 'data-href']);
const CSS_ADDRESS =
  /(@import\s+)?(?:url\(\s*(?:"([^"\n]{0,2000})"|'([^'\n]{0,2000})'|([^\s"'()]{1,2000}))\s*\)|(?<=@import\s{1,9})["']([^"'\n]{0,2000})["'])/gi;

async function replaceSpans(text: string, spans: Span[]): Promise<string> {
  const pieces: string[] = [];
  let done = 0;
  for (const { start, end, replacement } of spans) {
    pieces.push(text.slice(done, start), await replacement());
    done = end;
  }
  return pieces.join('') + text.slice(done);
}

export function relinkCss(css: string, relink: Relink): Promise<string> {
  const spans = [...css.matchAll(CSS_ADDRESS)].map(({ 0: whole, 1: rule = '', index, ...groups }): Span => {
    const href = groups[2] ?? groups[3] ?? groups[4] ?? groups[5]!;
    const replacement = async (): Promise<string> => {
      const address = await relink(href, rule ? 'text/css' : 'part');
      return address === href ? whole : `${rule}url("${address ?? 'data:,'}")`;
    };
    return { start: index, end: index + whole.length, replacement };
  });
  return replaceSpans(css, spans);
}

async function relinkSrcset(srcset: string, relink: Relink): Promise<string | undefined> {
  const candidates: string[] = [];
  for (const [, href, size = ''] of srcset.matchAll(/([^\s,](?:\S*[^\s,])?)(\s[^,]*)?/g)) {
    const address = await relink(href!, 'image/jpeg');
    if (address) candidates.push(address + size);
  }
  return candidates.join(', ') || undefined;
}

function useOf(tag: string, attribute: string): Use {
  if (tag === 'a' || tag === 'area' || attribute === 'data-href') return 'link';
  if (tag === 'link') return 'text/css';
  if (tag === 'script') return 'text/javascript';
  return tag === 'img' || attribute === 'poster' ? 'image/jpeg' : 'part';
}

function relinkAttribute(
  tag: string,
  name: string,
  value: string,
  relink: Relink,
): Promise<string | undefined> | undefined {
  if (name === 'style') return /url\(/i.test(value) ? relinkCss(value, relink) : undefined;
  if (name === 'srcset') return relinkSrcset(value, relink);
  return ADDRESSES.has(name) || (name === 'data' && tag === 'object')
    ? relink(value, useOf(tag, name))
    : undefined;
}

async function relinkTag(
  source: string,
  tag: string,
  attributes: Record<string, string>,
  relink: Relink,
): Promise<string> {
  const written: string[] = [];
  let isChanged = false;
  for (const [name, value] of Object.entries(attributes)) {
    const relinked = await (relinkAttribute(tag, name, value, relink) ?? value);
    isChanged ||= relinked !== value;
    if (relinked !== undefined) written.push(` ${name}="${escapeHtml(relinked)}"`);
  }
  const closes = /["'\s]\/>$/.test(source);
  return isChanged ? `${source.slice(0, 1 + tag.length)}${written.join('')}${closes ? '/>' : '>'}` : source;
}

/** Gives a page the addresses that its files have in the archive, and declares it UTF-8. Its text stays as it is. */
export function relinkHtml(html: string, xmlMode: boolean, relink: Relink): Promise<string> {
  const spans: Span[] = [];
  const replace = (
    replacement: Span['replacement'],
    start = parser.startIndex,
    end = parser.endIndex + 1,
  ): void => {
    if (start >= (spans.at(-1)?.end ?? 0)) spans.push({ start, end, replacement });
  };
  let base: string | undefined;
  let styleStart = 0;
  const fromBase: Relink = (href, use) => relink(href, use, base);
  const parser: Parser = new Parser(
    {
      onopentag(tag, attributes, isImplied) {
        if (isImplied) return;
        if (tag === 'base') base ??= attributes.href;
        if (tag === 'style') styleStart = parser.endIndex + 1;
        const source = html.slice(parser.startIndex, parser.endIndex + 1);
        if (
          tag === 'meta' &&
          ('charset' in attributes || /^content-type$/i.test(attributes['http-equiv'] ?? ''))
        )
          replace(async () => (xmlMode ? source : '<meta charset="utf-8">'));
        else if (tag === 'base' || (tag === 'link' && !/\bstylesheet\b/i.test(attributes.rel ?? '')))
          replace(async () => (xmlMode && !source.endsWith('/>') ? `<${tag}>` : ''));
        else if (/href|src|url\(|poster|background|data/i.test(source))
          replace(() => relinkTag(source, tag, attributes, fromBase));
      },
      onclosetag(tag, isImplied) {
        const [start, end] = [styleStart, parser.startIndex];
        if (tag === 'style' && !isImplied)
          replace(() => relinkCss(html.slice(start, end), fromBase), start, end);
      },
      // One for Internet Explorer may name a script on another host, and a browser's says where a page was saved from.
      oncomment: () => (xmlMode ? undefined : replace(async () => '')),
      onprocessinginstruction(name) {
        if (xmlMode && name === '?xml') replace(async () => '<?xml version="1.0" encoding="utf-8"?>');
      },
    },
    { xmlMode },
  );
  parser.end(html);
  return replaceSpans(html, spans);
}
