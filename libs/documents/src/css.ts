// One pass of a regular expression. A CSS parser takes ten times as long, and 90 bytes for each byte of a sheet.

/** Up to one of these characters, unless a backslash stands before it. */
const until = (stops: string): string => String.raw`[^${stops}\\]*(?:\\[^][^${stops}\\]*)*`;
const string = (closing = ''): string =>
  String.raw`"(${until('"\\n')})"${closing}|'(${until("'\\n")})'${closing}`;
const URL_VALUE = String.raw`url\(\s*(?:${string()}|(?!\s)(${until(String.raw`\s"'()`)}))\s*\)`;
/** Comments and strings are matched too, closed or not, so that nothing inside them is. */
const TOKEN = new RegExp(String.raw`/\*[^]*?(?:\*/|$)|(@import\s*)?(?:${URL_VALUE}|${string('?')})`, 'gi');

export interface CssAddress {
  href: string;
  /** Of its `url(…)`, or of an import as far as its conditions. */
  start: number;
  end: number;
  isImport: boolean;
}

const unescaped = (text: string): string =>
  text.replace(/\\(?:([\da-f]{1,5}) ?|([^]))/gi, (_, hex?: string, plain?: string) =>
    hex ? String.fromCodePoint(parseInt(hex, 16)) : plain!,
  );

/** What a style sheet or a `style` attribute would load, apart from what it holds itself. */
export function* cssAddresses(css: string): Generator<CssAddress> {
  for (const match of css.matchAll(TOKEN)) {
    const isImport = match[1] !== undefined;
    const href = match.slice(2, isImport ? undefined : 5).find(Boolean);
    if (!href || /^\s*(#|data:|blob:)/i.test(href)) continue;
    if (/@namespace[^;]*$/.test(css.slice(Math.max(0, match.index - 40), match.index))) continue;
    yield { href: unescaped(href), start: match.index, end: match.index + match[0].length, isImport };
  }
}

export const withoutCssComments = (css: string): string =>
  css.replace(TOKEN, (token) => (token.startsWith('/*') ? '' : token));

/** The pictures of a `srcset`. A size is such as `2x` or `480w`, or empty. */
export const srcsetCandidates = (srcset: string): { href: string; size: string }[] =>
  Array.from(srcset.matchAll(/([^\s,](?:\S*[^\s,])?)(\s[^,]*)?/g), ([, href, size = '']) => ({
    href: href!,
    size: size.trim(),
  }));
