// Pages are written for MathJax. This says, in commands that Temml knows, what they use and Temml lacks.

import {
  AS_IT_IS,
  type Macro,
  type MacroTable,
  TexError,
  type Token,
  tokenize,
  type TokenReader,
  toTex,
} from './tokens';

export const DIALECT = String.raw`
\def\require#1{} \def\global{} \def\long{} \def\expandafter{} \def\noexpand{} \def\protect{} \def\noindent{}
\def\centering{} \def\hfil{} \def\hfill{} \def\hfilll{} \def\nonscript{} \def\vspace#1{} \def\displaybreak{}
\def\uproot#1{} \def\leftroot#1{} \def\skew#1{} \def\oldstyle{} \def\ensuremath#1{{#1}} \def\xspace{}
\def\class#1#2{{#2}} \def\cssId#1#2{{#2}} \def\style#1#2{{#2}} \def\href#1#2{{#2}}
\def\mathtip#1#2{{#1}} \def\texttip#1#2{{#1}} \def\shoveleft#1{#1} \def\shoveright#1{#1}
\def\mbox{\text} \def\framebox{\fbox} \def\cr{\\} \def\newline{\\} \def\strut{\mathstrut} \def\notag{\nonumber}
\def\mspace#1{\mkern#1\relax} \def\Rule#1#2#3{\rule{#1}{#2}} \def\Space#1#2#3{\hspace{#1}}
\def\mit{\it} \def\scr{\cal} \def\mathup{\mathrm} \def\mathbfit{\boldsymbol} \def\symbf{\boldsymbol}
\def\stackbin{\overset} \def\overunderset#1#2#3{\overset{#1}{\underset{#2}{#3}}}
\def\buildrel#1\over#2{\stackrel{#1}{#2}} \def\root#1\of#2{\sqrt[#1]{#2}}
\def\arrowvert{\vert} \def\Arrowvert{\Vert} \def\bracevert{\vert} \def\divsymbol{\div}
\def\longrightleftharpoons{\rightleftharpoons} \def\longleftrightarrows{\leftrightarrows}
\def\equilibriumRight{\xrightleftharpoons} \def\equilibriumLeft{\xrightleftharpoons}
\def\array#1{\begin{matrix}#1\end{matrix}} \def\matrix#1{\begin{matrix}#1\end{matrix}}
\def\pmatrix#1{\begin{pmatrix}#1\end{pmatrix}} \def\cases#1{\begin{cases}#1\end{cases}}
\def\eqalign#1{\begin{aligned}#1\end{aligned}} \def\eqalignno{\eqalign} \def\leqalignno{\eqalign}
\def\displaylines#1{\begin{gathered}#1\end{gathered}} \def\amp{&}
`;

const ENCLOSURES: [RegExp, Token][] = [
  [/updiagonalstrike.*downdiagonalstrike|downdiagonalstrike.*updiagonalstrike/, '\\xcancel'],
  [/updiagonal/, '\\cancel'],
  [/downdiagonal/, '\\bcancel'],
  [/horizontalstrike/, '\\sout'],
  [/longdiv/, '\\longdiv'],
  [/phasor/, '\\phase'],
  [/actuarial/, '\\angl'],
  [/radical/, '\\sqrt'],
  [/^top$/, '\\overline'],
  [/^bottom$/, '\\underline'],
];

const group = (tokens: Token[]): Token[] => ['{', ...tokens, '}'];

function hexOf(model: string, value: string): string {
  if (model === 'HTML') return `#${value}`;
  const parts = value.split(',').map((part) => Number(part) * (model === 'RGB' ? 1 : 255));
  const channels = model === 'gray' ? [...parts, ...parts, ...parts] : parts;
  return `#${channels.map((channel) => Math.round(channel).toString(16).padStart(2, '0')).join('')}`;
}

function readColor(reader: TokenReader, macros: MacroTable): Token[] {
  const model = toTex(reader.option() ?? []).trim();
  const value = reader.text();
  const color =
    model && model !== 'named' ? [...hexOf(model, value)] : macros.get(`color ${value}`)?.(reader, macros);
  return group(color ?? tokenize(value));
}

const withColors =
  (command: Token, count: number): Macro =>
  (reader, macros) => [
    AS_IT_IS + command,
    ...Array.from({ length: count }, () => readColor(reader, macros)).flat(),
  ];

export const DIALECT_COMMANDS: Record<string, Macro> = {
  '\\definecolor': (reader, macros) => {
    const name = reader.text();
    const color = [...hexOf(reader.text(), reader.text())];
    macros.define(`color ${name}`, () => color);
  },
  // In MathJax 2 it colours the group after it, and in LaTeX all that follows. Pages use it both ways.
  '\\color': (reader, macros) => {
    const color = readColor(reader, macros);
    return [AS_IT_IS + (reader.peek() === '{' ? '\\textcolor' : '\\color'), ...color];
  },
  '\\textcolor': withColors('\\textcolor', 1),
  '\\colorbox': withColors('\\colorbox', 1),
  '\\fcolorbox': withColors('\\fcolorbox', 2),
  '\\unicode': (reader) => {
    reader.option();
    reader.option();
    const code = Number(reader.text().replace(/^x/i, '0x'));
    if (!Number.isInteger(code) || code < 32 || code > 0x10ffff) throw new TexError('That is no character.');
    return group(tokenize(`\\char"${code.toString(16).toUpperCase()}`));
  },
  '\\bbox': (reader) => {
    const options = toTex(reader.option() ?? []).split(',');
    const color = options.find((option) => /^\s*(?:[a-z]+|#[\da-f]+)\s*$/i.test(option));
    const body = group(reader.argument());
    const filled = color ? ['\\colorbox', ...group(tokenize(color)), ...group(['$', ...body, '$'])] : body;
    return options.some((option) => option.includes('border')) ? ['\\boxed', ...group(filled)] : filled;
  },
  '\\enclose': (reader) => {
    const notation = reader.text();
    reader.option();
    const body = group(reader.argument());
    if (notation === 'circle') return ['\\textcircled', ...group(['$', ...body, '$'])];
    return [ENCLOSURES.find(([pattern]) => pattern.test(notation))?.[1] ?? '\\boxed', ...body];
  },
};
