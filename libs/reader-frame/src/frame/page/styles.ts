import { cssAddresses, decodeText, withoutCssComments } from '@postil/documents/core';
import { fileUrl, type Origin, readFile } from './files';

const OBSOLETE_FONT = /\.(eot|svg)\b/i;
const DEEPEST_IMPORT = 5;
/** The column is never wider, so a site's layout for wide screens never applies. */
let widestColumnPx = 700;

/** For an application, which has the whole frame, and is the frame's only page. */
export const keepWideLayouts = (): void => void (widestColumnPx = Infinity);

/** Whether a rule's pictures are worth reading. Site-wide sheets name hundreds that a page never shows. */
export type RuleTest = (selector: string) => boolean;

/** Looking a selector's classes up is far quicker than matching it. */
export function matchesIn(page: Document): RuleTest {
  let classes: Set<string> | undefined;
  const readClasses = (): Set<string> => {
    const lists = new Set([...page.querySelectorAll('[class]')].map((each) => each.getAttribute('class')));
    return new Set([...lists].join(' ').split(/\s+/));
  };
  const lacksClass = (selector: string): boolean =>
    selector
      .match(/\.[\w\u0080-\uffff-]+/g)
      ?.some((name) => !(classes ??= readClasses()).has(name.slice(1))) ?? false;
  return (selector) => {
    if (!/[([\\]/.test(selector) && selector.split(',').every(lacksClass)) return false;
    try {
      return (
        page.querySelector(selector.replace(/::?(before|after|hover|focus|active|marker)\b/g, '')) !== null
      );
    } catch {
      return true;
    }
  };
}

function selectorAt(css: string, index: number): string {
  const open = css.lastIndexOf('{', index);
  if (open < 0) return '*';
  let start = open;
  while (start > 0 && !'{};'.includes(css[start - 1]!)) start--;
  return css.slice(start, open).trim();
}

const narrowQuery = (query: string): string =>
  query.replace(/(width\s*(?::|[<>]=?)\s*(?:calc\(\s*)?)([\d.]+)(px|r?em)/g, (whole, feature, size, unit) =>
    size * (unit === 'px' ? 1 : 16) > widestColumnPx ? `${feature}99999px` : whole,
  );

export const underMedia = (query: string | null | undefined, css: string): string =>
  query?.trim() ? `@media ${narrowQuery(query)}{${css}}` : css;

/** Text that stays as it is, or an address with the selector of its rule. */
type Piece = string | { href: string; selector: string };

interface Sheet {
  imports: { href: string; media: string }[];
  pieces: Piece[];
}

function splitAtAddresses(css: string): Sheet {
  const { imports, pieces }: Sheet = { imports: [], pieces: [] };
  let done = 0;
  for (const { href, start, end, isImport } of cssAddresses(css)) {
    if (start < done) continue;
    pieces.push(css.slice(done, start));
    if (isImport) {
      done = css.indexOf(';', end) + 1 || css.length + 1;
      imports.push({ href, media: css.slice(end, done - 1).replace(/\b(layer|supports)\b(\(.*?\)+)?/g, '') });
    } else {
      done = end;
      pieces.push({ href, selector: selectorAt(css, start) });
    }
  }
  return { imports, pieces: [...pieces, css.slice(done)] };
}

/** By folder, so that what was learnt for one page serves those that follow. */
const keyOf = (href: string, { from, base }: Origin): string =>
  [from.replace(/[^/]*$/, ''), base, href].join('\n');

/** Scrapers leave out pictures that every page's styles name, and each page would wait to hear that. */
const missing = new Set<string>();

async function urlUnlessMissing(href: string, origin: Origin): Promise<string | null | undefined> {
  const key = keyOf(href, origin);
  const url = missing.has(key) ? null : await fileUrl(href, origin);
  if (url === null) missing.add(key);
  return url;
}

async function joinPieces(pieces: Piece[], origin: Origin, isUsed: RuleTest): Promise<string> {
  const texts = pieces.map(async (piece) => {
    if (typeof piece === 'string') return piece;
    const { href, selector } = piece;
    const isWanted = selector === '@font-face' ? !OBSOLETE_FONT.test(href) : isUsed(selector);
    return `url("${(href && isWanted && (await urlUnlessMissing(href, origin))) || 'data:,'}")`;
  });
  return (await Promise.all(texts)).join('');
}

export const resolveUrls = (css: string, origin: Origin): Promise<string> =>
  joinPieces(splitAtAddresses(css).pieces, origin, () => true);

const parseSheet = (source: string): Sheet =>
  splitAtAddresses(withoutCssComments(source).replace(/@media[^{]+/gi, narrowQuery));

/** A style sheet that needs no request: imports are written in, and addresses lead to blobs. */
async function writeSheet(
  { imports, pieces }: Sheet,
  origin: Origin,
  isUsed: RuleTest,
  importers: string[] = [],
): Promise<string> {
  const imported = imports.map(async ({ href, media }) =>
    underMedia(media, await loadSheet(href, origin, isUsed, importers)),
  );
  return (await Promise.all([...imported, joinPieces(pieces, origin, isUsed)])).join('\n');
}

export const prepareSheet = (source: string, origin: Origin, isUsed: RuleTest): Promise<string> =>
  writeSheet(parseSheet(source), origin, isUsed);

type SheetFile = Sheet & { path: string };

const sheetFiles = new Map<string, SheetFile | undefined>();

async function readSheet(href: string, origin: Origin): Promise<SheetFile | undefined> {
  const key = keyOf(href, origin);
  if (sheetFiles.has(key)) return sheetFiles.get(key);
  const file = await readFile(href, origin);
  const sheet = file ? { path: file.path, ...parseSheet(decodeText(file)) } : undefined;
  if (file === null || file?.mimeType.startsWith('text/css')) sheetFiles.set(key, sheet);
  return sheet;
}

export async function loadSheet(
  href: string,
  origin: Origin,
  isUsed: RuleTest,
  importers: string[] = [],
): Promise<string> {
  const file = importers.length <= DEEPEST_IMPORT ? await readSheet(href, origin) : undefined;
  if (!file || importers.includes(file.path)) return '';
  return writeSheet(file, { from: file.path }, isUsed, [...importers, file.path]);
}

/**
 * Turns every style of a parsed page, linked or inline, into one that needs no request. Each sheet is left empty,
 * and given with its text: filled in before it is in this document, it would be parsed twice.
 */
export async function inlineStyles(
  page: Document,
  origin: Origin,
  isUsed: RuleTest,
): Promise<Map<HTMLStyleElement, string>> {
  const texts = new Map<HTMLStyleElement, string>();
  const sheets = page.querySelectorAll('style, link[rel~=stylesheet i][href]:not([rel~=alternate i])');
  const work = [...sheets].map(async (element) => {
    const style = page.createElement('style');
    const href = element.getAttribute('href');
    element.replaceWith(style);
    // Holds its place in the order.
    texts.set(style, '');
    const css = await (href === null
      ? prepareSheet(element.textContent, origin, isUsed)
      : loadSheet(href, origin, isUsed));
    texts.set(style, underMedia(element.getAttribute('media'), css));
  });
  for (const element of page.querySelectorAll('[style*="url(" i], [style*="important" i]')) {
    // An important inline colour would outrank the theme.
    const css = element.getAttribute('style')!.replace(/!\s*important/gi, '');
    work.push(resolveUrls(css, origin).then((resolved) => element.setAttribute('style', resolved)));
  }
  await Promise.all(work);
  return texts;
}
