import { finish, type Steps } from '@postil/anchoring';
import temml from 'temml';
import { type Formula, LONGEST_FORMULA } from './find-formulas';
import { fillReferences, type LaidFormula, layOut, type Numbering } from './layout';
import { Macros } from './macros';
import { TexError, toTex } from './tokens';

export { Macros };

/** Null for a formula that cannot be typeset. Both fields are empty for one that only defines. */
export type Typeset = {
  /** With the document's macros and numbers written in, so that it can be typeset alone. */
  tex: string;
  mathml: string;
} | null;

export interface TypesetOptions {
  /** Numbers every displayed formula that does not refuse it, as LibreTexts does. */
  numberAll?: boolean;
  /** Those of the document's earlier formulas, if it is typeset in pieces. */
  macros?: Macros;
}

const MOST_UNKNOWN_COMMANDS = 5;
/** Of a formula's MathML, in characters. */
const LONGEST_RESULT = 400_000;
const OPTIONS = { throwOnError: true, wrap: 'tex', maxSize: [20, 300] } satisfies Parameters<
  typeof temml.renderToString
>[1];

/** An author's colour is meant for white paper. Mixed with the text's own, it can be read in every theme. */
function inThemeColors(mathml: string): string {
  const toned = (color: string): string => {
    if (/^(black|#0+|undefined)$/.test(color)) return 'inherit';
    // White on white is an old way to leave a gap.
    if (/^(white|#f+)$/i.test(color)) return mathml.includes('mathbackground') ? 'inherit' : 'transparent';
    // eslint-disable-next-line postil/supported-script -- the plain colour comes first
    return `${color};color:color-mix(in srgb,${color} 50%,currentcolor)`;
  };
  return mathml.replace(/<m\w+ [^>]*>/g, (tag) =>
    tag
      .replace(/(?<=[";]color:)[#\w]+/g, toned)
      .replace(/^<mspace (.*)mathbackground="[#\w]+"/, '<mspace $1class="tml-rule"')
      .replace(
        /mathbackground="([#\w]+)"(.*) style="/,
        // eslint-disable-next-line postil/supported-script -- elsewhere the text is readable, with no tint
        '$2 style="background:color-mix(in srgb,$1 30%,transparent);',
      )
      .replace(/ mathbackground="[^"]*"/, ''),
  );
}

/** Temml 0.14 makes a superscript of what \overset puts over a letter. So it is set under, with this sign, and turned over. */
const GOES_OVER = '\ufdd0';

function turnedOver(mathml: string): string {
  const pieces = mathml.split(new RegExp(`(</?munder\\b|${GOES_OVER})`));
  const open: number[] = [];
  pieces.forEach((piece, i) => {
    if (piece === '<munder') open.push(i);
    if (piece === '</munder') pieces[i] = pieces[open.pop()!]!.replace('<', '</');
    if (piece !== GOES_OVER) return;
    pieces[i] = '';
    if (open.length > 0) pieces[open.at(-1)!] = '<mover';
  });
  return pieces.join('');
}

/** As in MathJax, a command that nobody defined is shown by its name, and the rest of the formula is typeset. */
function render(tex: string, displayMode: boolean): string | undefined {
  for (let unknown = 0; unknown <= MOST_UNKNOWN_COMMANDS; unknown++) {
    try {
      const macros = { '\\overset': `\\underset{\\text{${GOES_OVER}}#1}` };
      const mathml = temml.renderToString(tex, { ...OPTIONS, displayMode, macros });
      return mathml.length <= LONGEST_RESULT ? inThemeColors(turnedOver(mathml)) : undefined;
    } catch (error) {
      const { message, position } = error as Error & { position?: number };
      const name = /^\s*Unsupported function name: \\([a-zA-Z]+)/.exec(message)?.[1];
      if (!name || position === undefined || !tex.startsWith(`\\${name}`, position)) return undefined;
      if (tex.trim() === `\\${name}`) return undefined;
      const [before, after] = [tex.slice(0, position), tex.slice(position + name.length + 1)];
      // A symbol of mathematics may stand among words.
      tex = render(`\\${name}`, false)
        ? `${before}$\\${name}$${after}`
        : tex.replace(new RegExp(`\\\\${name}(?![a-zA-Z])`, 'g'), `{\\texttt{\\textbackslash ${name}}}`);
    }
  }
  return undefined;
}

/** A number stands beside its formula, or below it where the screen is too narrow. */
function renderWithTag(body: string, tag: string | undefined, display: boolean): Typeset {
  const tex = tag === undefined ? body : `${body}\\tag*{${tag}}`;
  const mathml = body && render(body, display);
  if (mathml === undefined) return null;
  if (tag === undefined) return { tex, mathml };
  const number = /^[\w.() -]*$/.test(tag) ? tag : render(`\\text{${tag}}`, false);
  const parts = `${mathml}<span class="tml-number">${number ?? ''}</span>`;
  return { tex, mathml: display ? `<span class="tml-numbered">${parts}</span>` : parts };
}

/** Typesets the formulas of one page or note, in order: each can use what an earlier one defined. */
export function* typesetInSteps(
  formulas: Formula[],
  { numberAll = false, macros = Macros.forDocument() }: TypesetOptions = {},
): Steps<Typeset[]> {
  let count = 0;
  const numbering: Numbering = {
    labels: new Map(),
    next: () =>
      macros.get('\\PageIndex')
        ? macros.expand(`\\PageIndex{${++count}}`).filter((token) => !/[{}]/.test(token))
        : [...String(++count)],
  };
  const laid: (LaidFormula | null)[] = [];
  for (const { tex, display } of formulas) {
    try {
      laid.push(
        tex.length > LONGEST_FORMULA ? null : layOut(macros.expand(tex), display && numberAll, numbering),
      );
    } catch (error) {
      if (!(error instanceof TexError)) throw error;
      laid.push(null);
    }
    yield;
  }
  const results: Typeset[] = [];
  const known = new Map<string, Typeset>();
  for (const [i, each] of laid.entries()) {
    const { display } = formulas[i]!;
    const [tex, tag] = each ? [fillReferences(each.body, numbering), each.tag && toTex(each.tag)] : [];
    const key = JSON.stringify([display, tex, tag]);
    if (!known.has(key)) known.set(key, tex === undefined ? null : renderWithTag(tex, tag, display));
    results.push(known.get(key)!);
    yield;
  }
  return results;
}

export const typeset = (formulas: Formula[], options?: TypesetOptions): Typeset[] =>
  finish(typesetInSteps(formulas, options));
