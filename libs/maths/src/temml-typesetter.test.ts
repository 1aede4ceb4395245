import fc from 'fast-check';
import { findFormulas } from './find-formulas';
import { typeset, type TypesetOptions } from './temml-typesetter';

const { raw } = String;
const results = (text: string, options?: TypesetOptions) => typeset(findFormulas(text, 'money'), options);
/** What each formula shows, without its layout. */
const shown = (text: string, options?: TypesetOptions) =>
  results(text, options).map((result) => result && result.mathml.replace(/<[^>]+>|[\s\u2061\u200b]/g, ''));

test.each([
  [raw`\(\newcommand{\N}{\mathbb N}\) \(n \in \N\)`, 'n∈ℕ'],
  [raw`\(\renewcommand{\card}[1]{|#1|}\) \(\card A\)`, '|A|'],
  [raw`\(\newcommand{\at}[2][0]{#2_#1}\) \(\at x \at[1]y\)`, 'x0y1'],
  [raw`\(\def\pair#1,#2.{(#2;#1)}\) \(\pair a,bc.\)`, '(bc;a)'],
  [raw`\(\DeclareMathOperator*{\argmax}{arg\,max}\) \(\argmax_x f\)`, 'argmaxxf'],
  [raw`\(\let\root\sqrt \renewcommand{\sqrt}[1]{\root{2#1}}\) \(\sqrt x\)`, '2x'],
  [raw`\(\newenvironment{box}{[}{]}\) \(\begin{box}a\end{box}\)`, '[a]'],
  [raw`\(\def\PageIndex#1{1.2.#1}\) \(\PageIndex{3}\)`, '1.2.3'],
  [raw`\(\newcommand{\AA}{\unicode[.8,0]{x212B}}\) \(5\AA\)`, '5\u212b'],
  [raw`\(\newcommand {\norm} [1] {\| #1 \|} % a comment` + '\n' + raw`\) \(\norm{v}\)`, '‖v‖'],
  [raw`\(\require{cancel}\) \(\cancel{a}\bcancel b\)`, 'ab'],
  [raw`\(\definecolor{shade}{gray}{0.9}\) \(\colorbox{shade}{$x$}\)`, 'x'],
])('%s defines, shows nothing, and is then used', (text, expected) =>
  expect(shown(text)).toEqual(['', expected]),
);

test.each([
  [raw`\(\ce{2H2 + O2 -> 2H2O}\)`, /^2H.*2\+O.*2→.*2H.*2O$/],
  [raw`\(\ce{HC#CH}\)`, /≡/],
  [raw`\(\text{50% of a_1 & \alpha} = 5%\)`, /^50%ofa_1&amp;α=5%$/],
  [raw`\(\mbox{if } x \bbox[yellow,border:1px solid]{y^2} \class{a}{z}\)`, /^ifxy2z$/],
  [raw`\(\begin{align*} a &= b \\ &= c \end{align*}\)`, /^a=b=c$/],
  [raw`\begin{eqnarray*} a &=& b \\[4pt] &=& c \\ \end{eqnarray*}`, /^a=b=c$/],
  [raw`\[\eqalign{a &= b \cr &= c}\]`, /^a=b=c$/],
  [raw`\[\begin{array}[t]{r@{}l|*{2}{c}} a \amp b \end{array}\]`, /^ab$/],
  [raw`\[\begin{alignat*}{99999999999} a &= b \end{alignat*}\]`, /^a=b$/],
  [raw`\(\enclose{circle}{1} \buildrel a \over = \root 3 \of x\)`, /^1=ax3$/],
  [raw`\(x + \unheard y\)`, /^x\+\\.+y$/u],
  [raw`Costs \$5`, /^\$$/],
])('%s is typeset as MathJax would', (text, expected) => expect(shown(text)[0]).toMatch(expected));

test('the vectors of the LibreTexts preamble have their arrows over them', () => {
  const page = raw`\( \newcommand{\vecs}[1]{\overset { \scriptstyle \rightharpoonup} {\mathbf{#1}} } \) \(\vecs{v}_1 \underset{n}{\overset{a}{AB}}\)`;
  const { mathml } = results(page)[1]!;
  expect(mathml.match(/<\/?m(over|under|sup|sub)\b/g)!.join('')).toBe(
    '<msub<mover</mover</msub<munder<mover</mover</munder',
  );
  expect(shown(page)[1]).toBe('𝐯⇀1ABan');
});

test('a colour takes the group after it, or else all that follows', () => {
  const coloured = (tex: string) =>
    [...results(tex)[0]!.mathml.matchAll(/color-mix[^>]*>(\w)/g)].map(([, letter]) => letter).join('');
  expect([coloured(raw`\(\color{red}{a} b\)`), coloured(raw`\({\color{red} a b} c\)`)]).toEqual(['a', 'ab']);
});

test('equations are numbered through the page, and references may point forward', () => {
  const page = raw`\(\def\PageIndex#1{4.1.#1}\) See \ref{b} and \(\eqref{own}\), not \ref{lost}.
    \[a \label{a}\] \[x \nonumber\] \[\begin{align} p &= q \nonumber \\ &= r \label{b} \end{align} \nonumber\]
    \[y \tag{A} \label{own}\] \begin{equation*} z \end{equation*} \begin{eqnarray} m &=& n \end{eqnarray}`;
  expect(shown(page, { numberAll: true })).toEqual([
    ...['', '4.1.2', '(A)', '???'],
    ...['a(4.1.1)', 'x', 'p=q=r(4.1.2)', 'y(A)', 'z', 'm=n(4.1.3)'],
  ]);
  expect(shown(raw`\[a\] \begin{equation} b \end{equation}`)).toEqual(['a', 'b(1)']);
});

test('what is given back as TeX typesets the same alone', () => {
  const page = raw`\(\def\R{\mathbb R} \definecolor{c}{RGB}{0,0,255}\) \[\color{c}{\R} \label{r}\] \(\ref{r}\ \)
    \begin{gather} a \\ \text{b_1 50%} \end{gather}`;
  const formulas = findFormulas(page, 'money');
  for (const [i, result] of typeset(formulas, { numberAll: true }).entries())
    expect(typeset([{ tex: result!.tex, display: formulas[i]!.display }])[0]!.mathml).toBe(result!.mathml);
});

test('one document’s macros do not reach the next', () => {
  shown(raw`\(\renewcommand{\mbox}{oops} \gdef\mine{1}\)`);
  expect(shown(raw`\(\mbox{a}\) \(\mine\)`)).toEqual(['a', null]);
});

test.each([
  ['a loop', raw`\def\a{\a}\a`],
  ['a doubling argument', raw`\def\a#1{\a{#1#1}}\a x`],
  [
    'macros that multiply',
    raw`\def\a{xxxxxxxxxx}\def\b{\a\a\a\a\a\a\a\a\a\a}\def\c{\b\b\b\b\b\b\b\b\b\b}\def\d{\c\c\c\c\c\c\c\c\c\c}\d\d\d`,
  ],
  ['deep groups', `${'{'.repeat(3000)}x${'}'.repeat(3000)}`],
  ['nested \\cancelto', `${raw`\cancelto{0}{`.repeat(30)}x${'}'.repeat(30)}`],
  ['a vast table', `${'&'.repeat(2000)}${'\\\\'.repeat(2000)}`],
  ['a long formula', 'x'.repeat(10_001)],
])('%s is refused, and the next formula is typeset', (_, tex) => {
  const [refused, next] = typeset([tex, 'y'].map((each) => ({ tex: each, display: true })));
  expect([refused, next?.tex]).toEqual([null, 'y']);
});

test('many small uses of a vast macro cost no more than the text allows', () => {
  const text = raw`\(\def\a{${'x'.repeat(5000)}}\)` + raw`\(\a\)`.repeat(2000);
  expect(results(text).reduce((sum, result) => sum + (result?.tex.length ?? 0), 0)).toBeLessThan(
    40 * text.length,
  );
});

test('whatever is written, the result is MathML with no link, id or script', () => {
  const pieces = raw`\href \url \ref \label \tag \color \colorbox \style \class \id \data \includegraphics \text \ce \def \let
    \begin \end \char \unicode \bbox \rule \verb \a align array { } { } [ ] & \\ # 1 ^ $ " < > <img onerror=x javascript:x red`;
  const tex = fc.array(fc.constantFrom(...pieces.split(/\s+/)), { maxLength: 12 }).map((all) => all.join(''));
  fc.assert(
    fc.property(tex, (each) => {
      const mathml = typeset([{ tex: each, display: true }])[0]?.mathml ?? '';
      for (const [tag] of mathml.matchAll(/<[^>]*>/g)) {
        expect(tag).toMatch(/^<\/?(m[a-z]+|none|span)[ >]/);
        expect(tag).not.toMatch(/ (href|id|src|on\w+)=|url\(/);
      }
    }),
    { seed: 17, numRuns: 2000 },
  );
});
