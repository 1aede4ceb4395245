import { resolveReference } from '../references';
import { cssReferences, readLinks } from './links';
import { detached } from './page-text';

/** The paths that a page may refer to, each once, in the order in which it first does. */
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

const MEDIA_FILE = /\.(pdf|epub|png|jpe?g|gif|webp|svg|mp[34]|m4a|og[gav]|opus|wav|webm)$/i;
const SCRIPT_IMPORT = /\b(?:from|import)\s*(?:\(\s*)?["'](\.{1,2}\/[^"']{1,2000})["']/g;

function pathsOf(href: string, from: string, base?: string): string[] {
  const paths: string[] = [];
  if (href.startsWith('#')) return paths;
  for (const path of resolveReference({ href, from, base }).paths)
    if (path !== from) paths.push(detached(path));
  return paths;
}

/** Of the page at `from`. */
export function scanHtml(from: string, html: string): References {
  const { links, base } = readLinks(html);
  const found: References = {
    links: new Map(),
    navigation: new Set(),
    resources: new Set(),
    media: new Set(),
  };
  for (const { href, kind, role } of links) {
    for (const path of pathsOf(href, from, base)) {
      if (kind !== 'link') found[kind === 'resource' ? 'resources' : 'media'].add(path);
      else if (role === 'navigation') found.navigation.add(path);
      else {
        found.links.set(path, (found.links.get(path) ?? 0) + 1);
        if (MEDIA_FILE.test(path)) found.media.add(path);
      }
    }
  }
  return found;
}

/** The paths that a style sheet may load. */
export const scanCss = (from: string, css: string): string[] =>
  cssReferences(css).flatMap((href) => pathsOf(href, from));

/** The paths that a script imports by name. */
export const scanScript = (from: string, script: string): string[] =>
  [...script.matchAll(SCRIPT_IMPORT)].flatMap(([, href]) => pathsOf(href!, from));
