// Books use MathML 3, of which browsers have dropped parts: without this, a bracket or a bold letter is silently lost.
// What is added is marked `data-postil`, and so is no part of the page's text.

const MATHML = 'http://www.w3.org/1998/Math/MathML';
const OLD_PARTS = 'mfenced, [mathvariant]:not([mathvariant=normal]), mtable';

/** Where each style's A, 0 and Alpha stand among Unicode's mathematical letters. */
const ALPHABETS: Record<string, [latin: number, digits?: number, greek?: number]> = {
  bold: [0x1d400, 0x1d7ce, 0x1d6a8],
  italic: [0x1d434, 0, 0x1d6e2],
  'bold-italic': [0x1d468, 0x1d7ce, 0x1d71c],
  script: [0x1d49c],
  'bold-script': [0x1d4d0, 0x1d7ce],
  fraktur: [0x1d504],
  'double-struck': [0x1d538, 0x1d7d8],
  'bold-fraktur': [0x1d56c, 0x1d7ce],
  'sans-serif': [0x1d5a0, 0x1d7e2],
  'bold-sans-serif': [0x1d5d4, 0x1d7ec, 0x1d756],
  'sans-serif-italic': [0x1d608, 0x1d7e2],
  'sans-serif-bold-italic': [0x1d63c, 0x1d7ec, 0x1d790],
  monospace: [0x1d670, 0x1d7f6],
};
/** Letters that Unicode had already, and so left out of those alphabets. */
const OLDER_LETTERS: Record<string, string> = {
  italic: 'ℎ',
  script: 'ℬℰℱℋℐℒℳℛℯℊℴ',
  fraktur: 'ℭℌℑℜℨ',
  'double-struck': 'ℂℍℕℙℚℝℤ',
};

export function inVariant(text: string, variant: string): string {
  if (!Object.hasOwn(ALPHABETS, variant)) return text;
  const [latin, digits, greek] = ALPHABETS[variant]!;
  return text.replace(/[A-Za-z\dΑ-Ωα-ω]/g, (letter) => {
    const older = [...(OLDER_LETTERS[variant] ?? '')].find((each) => each.normalize('NFKC') === letter);
    const from = (first: string, start: number | undefined, skipped = 0): string =>
      start ? String.fromCodePoint(start + skipped + letter.charCodeAt(0) - first.charCodeAt(0)) : letter;
    if (letter <= '9') return from('0', digits);
    if (letter <= 'z') return older ?? (letter <= 'Z' ? from('A', latin) : from('a', latin, 26));
    return letter <= 'Ω' ? from('Α', greek) : from('α', greek, 26);
  });
}

function added(beside: Element, name: string, text: string): Element {
  const element = beside.ownerDocument.createElementNS(MATHML, name);
  element.setAttribute('data-postil', '');
  element.textContent = text;
  return element;
}

function rowFor(element: Element): Element {
  const row = element.ownerDocument.createElementNS(MATHML, 'mrow');
  element.replaceWith(row);
  return row;
}

function writeFences(fenced: Element): void {
  const separators = [...(fenced.getAttribute('separators') ?? ',').replace(/\s/g, '')];
  [...fenced.children].slice(1).forEach((child, i) => {
    const separator = separators[i] ?? separators.at(-1);
    if (separator) child.before(added(fenced, 'mo', separator));
  });
  const fence = (name: string, usual: string, form: string): Element => {
    const operator = added(fenced, 'mo', fenced.getAttribute(name) ?? usual);
    operator.setAttribute('form', form);
    return operator;
  };
  const row = rowFor(fenced);
  row.append(fence('open', '(', 'prefix'));
  while (fenced.firstChild) row.append(fenced.firstChild);
  row.append(fence('close', ')', 'postfix'));
}

function writeVariant(styled: Element): void {
  const variant = styled.getAttribute('mathvariant')!;
  const tokens = styled.matches('mi, mn, mo, mtext') ? [styled] : styled.querySelectorAll('mi, mn');
  for (const token of tokens) {
    if (token.closest('[mathvariant]') !== styled || token.matches('[data-postil], [hidden]')) continue;
    const letters = inVariant(token.textContent, variant);
    if (letters === token.textContent) continue;
    rowFor(token).append(added(token, token.localName, letters), token);
    token.setAttribute('hidden', '');
    token.setAttribute('style', 'display:none');
  }
}

/** A table's lists say how each column is aligned and ruled. The style sheet can only read that from a cell. */
function writeColumns(table: Element): void {
  const list = (element: Element, name: string): string[] =>
    element.getAttribute(name)?.trim().split(/\s+/) ?? [];
  const pick = (values: string[], i: number): string | undefined => values[i] ?? values.at(-1);
  const [aligns, columnLines, rowLines] = ['columnalign', 'columnlines', 'rowlines'].map((name) =>
    list(table, name),
  );
  [...table.children].forEach((row, r) => {
    const own = list(row, 'columnalign');
    [...row.children].forEach((cell, c) => {
      const align = pick(own, c) ?? pick(aligns!, c);
      if (align && !cell.hasAttribute('columnalign')) cell.setAttribute('columnalign', align);
      if (c > 0 && /solid|dashed/.test(pick(columnLines!, c - 1) ?? '')) cell.classList.add('rule-before');
      if (r > 0 && /solid|dashed/.test(pick(rowLines!, r - 1) ?? '')) cell.classList.add('rule-above');
    });
  });
}

export function toMathmlCore(math: Element): void {
  for (const element of math.querySelectorAll(OLD_PARTS)) {
    if (element.hasAttribute('mathvariant')) writeVariant(element);
    if (element.localName === 'mfenced') writeFences(element);
    if (element.localName === 'mtable') writeColumns(element);
  }
}
