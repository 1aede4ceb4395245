import { resolveLink } from '@postil/zim';
import { Parser } from 'htmlparser2';

/** The paths that a page refers to, each once, in the order in which it first does. */
export interface References {
  /** Links in the article itself, with how often each occurs. */
  links: Map<string, number>;
  /** Links in navigation boxes, menus and footers. They must work, but say nothing of what the page is about. */
  navigation: Set<string>;
  /** Styles, scripts and frames. */
  resources: Set<string>;
  /** Pictures, sound and films, and the files that it links to. */
  media: Set<string>;
}

const NAVIGATION_TAGS = new Set(['nav', 'footer']);
const NAVIGATION_NAMES =
  /(^|\s)(navbox|vertical-navbox|navbar|navigation-not-searchable|sidebar|catlinks|mw-navigation|breadcrumbs?|authority-control|portalbox|sistersitebox|footer)(\s|$)/;
const MEDIA_TAGS = new Set(['img', 'image', 'video', 'audio', 'source', 'track', 'embed', 'object', 'input']);
const MEDIA_FILE = /\.(pdf|epub|png|jpe?g|gif|webp|svg|mp[34]|m4a|og[gav]|opus|wav|webm)$/i;
const SCRIPT_IMPORT = /\b(?:from|import)\s*\(?\s*["'](\.{1,2}\/[^"']{1,2000})["']/g;
const CSS_REFERENCE =
  /url\(\s*(?:"([^"]{1,2000})"|'([^']{1,2000})'|([^)\s]{1,2000}))\s*\)|@import\s+["']([^"']{1,2000})["']/gi;

function pathOf(from: string, reference: string | undefined): string | undefined {
  const path = reference ? resolveLink(from, reference) : undefined;
  // V8 would otherwise keep the whole page alive behind this small slice of it.
  return path && path !== from ? ` ${path}`.slice(1) : undefined;
}

export function scanCss(from: string, css: string): string[] {
  return [...css.matchAll(CSS_REFERENCE)].flatMap(
    (match) => pathOf(from, match.slice(1).find(Boolean)) ?? [],
  );
}

export const scanScript = (from: string, script: string): string[] =>
  [...script.matchAll(SCRIPT_IMPORT)].flatMap(([, reference]) => pathOf(from, reference) ?? []);

export function scanHtml(from: string, html: string): References {
  const found: References = {
    links: new Map(),
    navigation: new Set(),
    resources: new Set(),
    media: new Set(),
  };
  const add = (set: Set<string>, reference: string | undefined): void => {
    const path = pathOf(from, reference);
    if (path) set.add(path);
  };
  let depth = 0;
  let navigationDepth = Infinity;
  let inStyle = false;
  const addLink = (reference: string | undefined): void => {
    if (depth >= navigationDepth) return add(found.navigation, reference);
    const path = pathOf(from, reference);
    if (!path) return;
    found.links.set(path, (found.links.get(path) ?? 0) + 1);
    if (MEDIA_FILE.test(path)) found.media.add(path);
  };
  const addCss = (css: string): void => scanCss(from, css).forEach((path) => found.resources.add(path));

  new Parser({
    onopentag(tag, attributes) {
      depth++;
      if (depth < navigationDepth && isNavigation(tag, attributes)) navigationDepth = depth;
      inStyle = tag === 'style';
      if (attributes.style?.includes('url(')) addCss(attributes.style);
      if (tag === 'a' || tag === 'area') addLink(attributes.href);
      else if (tag === 'script' || tag === 'iframe') add(found.resources, attributes.src);
      else if (tag === 'link' && /stylesheet|preload|icon/i.test(attributes.rel ?? '')) {
        add(found.resources, attributes.href);
      } else if (tag === 'meta' && attributes['http-equiv']?.toLowerCase() === 'refresh') {
        addLink(/url\s*=\s*['"]?(.*?)['"]?$/i.exec(attributes.content ?? '')?.[1]);
      } else if (MEDIA_TAGS.has(tag)) {
        for (const name of ['src', 'data-src', 'poster', 'data', 'href']) add(found.media, attributes[name]);
        for (const candidate of attributes.srcset?.split(/,\s+|(?<=\d[wx]),/) ?? []) {
          add(found.media, candidate.trim().split(/\s/)[0]);
        }
      }
    },
    ontext(text) {
      if (inStyle) addCss(text);
    },
    onclosetag() {
      if (depth-- === navigationDepth) navigationDepth = Infinity;
      inStyle = false;
    },
  }).end(html);
  return found;
}

function isNavigation(tag: string, { role, id = '', class: classes = '' }: Record<string, string>): boolean {
  if (tag === 'html' || tag === 'body') return false;
  return NAVIGATION_TAGS.has(tag) || role === 'navigation' || NAVIGATION_NAMES.test(`${id} ${classes}`);
}
