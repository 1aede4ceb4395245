// Of a page's styles, only those that shape text are copied. None of them can make a request, cover the app, or cut
// the text off at the foot of a sheet, and the paper stays white.

const KEPT =
  /^(?:display|visibility|float|clear|width|content|quotes|direction|unicode-bidi|vertical-align|caption-side|white-space(?:-collapse)?|list-style-(?:type|position)|text-(?:align|indent|transform|decoration-line)|font-(?:weight|style|variant-caps)|counter-\w+|(?:margin|padding)-[\w-]+|border-(?:collapse|spacing|[\w-]+-(?:width|style)))$/;
const KEPT_IN_PICTURES = /^(?:fill|stroke|stop|font|text-anchor|opacity)(?:-[\w-]+)?$/;
/** Any function but these might name an address. */
const FUNCTION = /(?<!\b(?:rgba?|hsla?|calc|counters?|attr))\(|\\/;

function safeValue(name: string, value: string): string | undefined {
  if (!(KEPT.test(name) || KEPT_IN_PICTURES.test(name)) || FUNCTION.test(value)) return undefined;
  if (name === 'display')
    return value.replace(/^inline-(?:flex|grid)$/, 'inline-block').replace(/flex|grid/, 'block');
  return /^(?:margin|text-indent)/.test(name) && /^-\d\d/.test(value) ? undefined : value;
}

export function safeDeclarations(style: CSSStyleDeclaration, { isInPicture = false } = {}): string {
  // Words for screen readers alone are clipped to nothing.
  if (style.position === 'absolute' && (style.clip || style.width === '1px' || /^-\d{4}/.test(style.left)))
    return 'display:none';
  return [...style]
    .flatMap((name) => {
      const value = (isInPicture || KEPT.test(name)) && safeValue(name, style.getPropertyValue(name));
      return value ? `${name}:${value}${style.getPropertyPriority(name) && '!important'}` : [];
    })
    .join(';');
}

/** The rules of a sheet, parsed in a document with no window. */
export function parseRules(css: string, inert: Document): CSSRule[] {
  const style = inert.head.appendChild(Object.assign(inert.createElement('style'), { textContent: css }));
  const rules = [...(style.sheet?.cssRules ?? [])];
  style.remove();
  return rules;
}

/** Paper gets what the reader sees on the screen. A site's own rules for print often hide its text. */
export const underMedia = (media: string, css: string): string =>
  !media
    ? css
    : /\bprint\b/i.test(media) && !/screen|all/i.test(media)
      ? ''
      : `@media ${media.replace(/\bscreen\b/gi, 'all').replace(/[{};]/g, '')}{${css}}`;

/** For a shadow tree that has an <html> of its own. */
export function safeRules(rules: CSSRule[], imported: (href: string) => string): string {
  return rules
    .map((rule) => {
      if (rule instanceof CSSImportRule) return underMedia(rule.media.mediaText, imported(rule.href));
      if (rule instanceof CSSMediaRule)
        return underMedia(rule.media.mediaText, safeRules([...rule.cssRules], imported));
      if (!(rule instanceof CSSStyleRule))
        return rule instanceof CSSGroupingRule ? safeRules([...rule.cssRules], imported) : '';
      const declarations = !rule.selectorText.includes(':host') && safeDeclarations(rule.style);
      return declarations ? `${rule.selectorText.replaceAll(':root', 'html')}{${declarations}}` : '';
    })
    .join('');
}
