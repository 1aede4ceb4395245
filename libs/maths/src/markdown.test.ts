import MarkdownIt from 'markdown-it';
import { markdownMaths } from './markdown';

const markdown = new MarkdownIt().use(markdownMaths);
const formulasOf = (text: string) =>
  [...markdown.render(text).matchAll(/<span class="math \w+">(.*?)<\/span>/gs)].map(([, tex]) => tex);

test.each([
  [String.raw`\(a_1*b_1 + a_2*b_2\)`, [String.raw`\(a_1*b_1 + a_2*b_2\)`]],
  ['So $x^2$, the $n$th, $2x$ and $a$$b$', ['\\(x^2\\)', '\\(n\\)', '\\(2x\\)']],
  ['See $$a<b$$ here', ['\\[a&lt;b\\]']],
  ['Text\n$$\na\n- b\n=\nc\n$$\nmore', ['\\[\na\n- b\n=\nc\n\\]']],
  ['> $$\n> a_1 *\n> b_1 *\n> $$', ['\\[\na_1 *\nb_1 *\n\\]']],
  [
    '\\begin{align}\na &= b \\\\\n+ c\n\\end{align}',
    ['\\[\\begin{align}\na &amp;= b \\\\\n+ c\n\\end{align}\\]'],
  ],
  ['It is $5, and $x$ is 3', ['\\(x\\)']],
  ['It is $5 ($x$)', ['\\(x\\)']],
  [String.raw`\(\text{if \(x\) or \(y\)}\)`, [String.raw`\(\text{if \(x\) or \(y\)}\)`]],
  [String.raw`A slip \( and \(x\)`, [String.raw`\(x\)`]],
  ['值为$x$的', ['\\(x\\)']],
])('%j has the formulas %j', (text, expected) => expect(formulasOf(text)).toEqual(expected));

test.each([
  'It costs $5 or $6.',
  'From $5-$10, or $5/$6, or $1,000,$2,000',
  '5$ here and 6$ there, 5$/6$',
  'US$5 against CA$ 7',
  'Between $5 and 6$',
  'Rated $$ or $$$',
  'Escaped \\$x\\$',
  '`$x$` and $HOME or `$PATH`',
  '    $$x$$',
  'As shown \\[12\\] \\[sic\\]',
])('%j is read as if there were no plugin', (text) =>
  expect(markdown.render(text)).toBe(new MarkdownIt().render(text)),
);
