/** What stands before the second and third parts of an element. */
const JOINERS: Record<string, string> = {
  mfrac: '/',
  msup: '^',
  msub: '_',
  msubsup: '_^',
  munder: '_',
  munderover: '_^',
};

/** MathML as plain text, for where nothing can be typeset: `x^2`, `(a+b)/2`. */
export function inOneLine(element: Element): string {
  const parts = [...element.children].map(inOneLine);
  if (parts.length === 0) return element.localName === 'mspace' ? ' ' : element.textContent;
  const grouped = (part: string): string => (/^(?:[\p{L}\p{N}.]+|.)$/u.test(part) ? part : `(${part})`);
  if (element.localName === 'msqrt') return `√${grouped(parts.join(''))}`;
  const joiners = JOINERS[element.localName];
  if (!joiners) return parts.join('');
  // A binomial coefficient is a fraction with no rule.
  if (/^0/.test(element.getAttribute('linethickness') ?? '')) return parts.join(' ');
  return parts
    .map((part, i) => (joiners[i - 1] ?? '') + (i > 0 || joiners === '/' ? grouped(part) : part))
    .join('');
}
