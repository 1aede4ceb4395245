import { replaceOutsideFormulas, withWholeFormulas } from './in-text';

const { raw } = String;

test('a replacement leaves formulas alone, and sees what stands before a mark', () =>
  expect(
    replaceOutsideFormulas(raw`A[1] \(\sqrt[3]{x}\)[2] and \(R[4]\)[5].`, 'money', (words) =>
      words.replace(/(?<=\S)\[\d\]/g, ''),
    ),
  ).toBe(raw`A \(\sqrt[3]{x}\) and \(R[4]\).`));

test.each([
  ['a |b| c', 'a |b| c'],
  [raw`so \(x + |y| + |z|\) is |odd|`, raw`so |\(x + y + z\)| is |odd|`],
  [raw`\(a\) or \(|b\) and \(c|\).`, raw`\(a\) or |\(b\) and \(c\)|.`],
])('the matches in %s take whole formulas', (given, expected) => {
  const runs = withWholeFormulas(given.split('|').map((text, at) => ({ text, match: at % 2 === 1 })));
  expect(runs.map(({ text, match }) => (match ? `|${text}|` : text)).join('')).toBe(expected);
});
