import { cssAddresses, srcsetCandidates } from '../css';
import { escapeHtml } from '../escape-html';
import { scanTags, type Tag } from './scan-tags';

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
  const spans = Array.from(cssAddresses(css), ({ href, start, end, isImport }): Span => {
    const replacement = async (): Promise<string> => {
      const address = await relink(href, isImport ? 'text/css' : 'part');
      if (address === href) return css.slice(start, end);
      return `${isImport ? '@import ' : ''}url("${address ?? 'data:,'}")`;
    };
    return { start, end, replacement };
  });
  return replaceSpans(css, spans);
}

async function relinkSrcset(srcset: string, relink: Relink): Promise<string | undefined> {
  const candidates: string[] = [];
  for (const { href, size } of srcsetCandidates(srcset)) {
    const address = await relink(href, 'image/jpeg');
    if (address) candidates.push(`${address} ${size}`.trim());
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
  attributes: Map<string, string>,
  closesItself: boolean,
  relink: Relink,
): Promise<string> {
  const written: string[] = [];
  let isChanged = false;
  for (const [name, value] of attributes) {
    const relinked = await (relinkAttribute(tag, name, value, relink) ?? value);
    isChanged ||= relinked !== value;
    if (relinked !== undefined) written.push(` ${name}="${escapeHtml(relinked)}"`);
  }
  return isChanged ? `<${tag}${written.join('')}${closesItself ? '/>' : '>'}` : source;
}

/** Gives a page the addresses that its files have in the archive, and declares it UTF-8. Its text stays as it is. */
export async function relinkHtml(html: string, xmlMode: boolean, relink: Relink): Promise<string> {
  const spans: Span[] = [];
  const replace = ({ start, end }: Omit<Tag, 'name'>, replacement: Span['replacement']): void => {
    if (start >= (spans.at(-1)?.end ?? 0)) spans.push({ start, end, replacement });
  };
  const drop = (span: Omit<Tag, 'name'>): void => replace(span, async () => '');
  let base: string | undefined;
  let style: Tag | undefined;
  const fromBase: Relink = (href, use) => relink(href, use, base);
  scanTags(html, xmlMode, {
    open(tag, attributes, closesItself) {
      const { name } = tag;
      const source = html.slice(tag.start, tag.end);
      if (name === 'base') base ??= attributes.get('href');
      if (name === 'style') style = tag;
      if (
        name === 'meta' &&
        (attributes.has('charset') || /^content-type$/i.test(attributes.get('http-equiv') ?? ''))
      )
        replace(tag, async () => `<meta charset="utf-8"${closesItself ? '/' : ''}>`);
      else if (name === 'base' || (name === 'link' && !/\bstylesheet\b/i.test(attributes.get('rel') ?? '')))
        replace(tag, async () => (xmlMode && !closesItself ? `<${name}>` : ''));
      else if (/href|src|url\(|poster|background|data/i.test(source))
        replace(tag, () => relinkTag(source, name, attributes, closesItself, fromBase));
    },
    close({ name, start: end }) {
      const start = name === 'style' ? style?.end : undefined;
      if (start !== undefined) replace({ start, end }, () => relinkCss(html.slice(start, end), fromBase));
    },
    // One for Internet Explorer may name a script on another host, and a browser's says where a page was saved from.
    comment: (start, end) => drop({ start, end }),
  });
  return (await replaceSpans(html, spans)).replace(/^(\s*<\?xml[^>]{0,99}encoding=["'])[^"']*/, '$1utf-8');
}
