export const MATH_FONT = 'Postil Math';

const sheets = new Map<string, CSSStyleSheet>();

/** Shows `content` in place of what an element of this document holds, under `css` and no other rules. */
export function showInShadow(holder: Element, content: string | Node, css = ''): void {
  const root = holder.attachShadow({ mode: 'open' });
  if (typeof content === 'string') root.innerHTML = content;
  else root.append(content);
  // Safari before 16.4 cannot share one sheet between many.
  if (!root.adoptedStyleSheets)
    return root.prepend(Object.assign(document.createElement('style'), { textContent: css }));
  if (!sheets.has(css)) sheets.set(css, new CSSStyleSheet()).get(css)!.replaceSync(css);
  root.adoptedStyleSheets = [sheets.get(css)!];
}

const WORD_JOINER = '\u2060';

/** A line may break on either side of a formula, even between it and its bracket or comma. This prevents that. */
export const joined = (
  before: string | null | undefined,
  mathml: string,
  after: string | null | undefined,
): string =>
  (/[([“‘]/.test(before?.at(-1) ?? '') ? WORD_JOINER : '') +
  mathml +
  (/^[.,;:!?)\]”’'-]/.test(after ?? '') ? WORD_JOINER : '');
