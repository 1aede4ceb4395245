import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, TYPE } from '@formatjs/icu-messageformat-parser';
import { CATALOGUES } from './extract.js';

export const catalogueCodes = () => readdirSync(CATALOGUES).map((file) => file.replace(/\.json$/, ''));

/** Editors on Windows begin the file with a byte-order mark. */
export const readCatalogue = (code) =>
  JSON.parse(readFileSync(join(CATALOGUES, `${code}.json`), 'utf8').replace(/^\uFEFF/, ''));

/** Sorted, so that two people's changes merge. */
export function writeCatalogue(code, catalogue) {
  const sorted = Object.entries(catalogue).sort(([a], [b]) => (a < b ? -1 : 1));
  // Marks of direction cannot be seen, and would reorder the line in an editor.
  const json = JSON.stringify(Object.fromEntries(sorted), null, 2).replace(
    /\p{Bidi_Control}/gu,
    (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  writeFileSync(join(CATALOGUES, `${code}.json`), `${json}\n`);
}

function* elementsOf(elements) {
  for (const element of elements) {
    yield element;
    yield* elementsOf(element.children ?? Object.values(element.options ?? {}).flatMap(({ value }) => value));
  }
}

const namesIn = (elements) =>
  [
    ...new Set(
      elements
        .filter(({ type }) => type !== TYPE.literal && type !== TYPE.pound)
        .map(({ type, value }) => (type === TYPE.tag ? `<${value}>` : `{${value}}`)),
    ),
  ]
    .sort()
    .join(' ') || 'no values';

/** The plural forms that whole numbers below a million take. Others fall back to `other`. */
function formsOf(code) {
  const rules = new Intl.PluralRules(code);
  return new Set(Array.from({ length: 200 }, (_, number) => rules.select(number)));
}

/** What is wrong with a translation, if anything is. */
export function faultOf(source, translation, code) {
  let elements;
  try {
    elements = [...elementsOf(parse(translation))];
  } catch (error) {
    return `is not valid ICU (${error.message})`;
  }
  const [wanted, found] = [namesIn([...elementsOf(parse(source))]), namesIn(elements)];
  // A numbered part of a server's sentence may itself be English, and better left out.
  const leavesOutParts =
    /\{\d\}/.test(source) && (found.match(/[{<]\S+/g) ?? []).every((name) => wanted.includes(name));
  if (wanted !== found && !leavesOutParts) return `has ${found}, where the English has ${wanted}`;
  for (const { type, options, style } of elements) {
    if (typeof style === 'object' && style) return 'has a skeleton (::), which the app cannot read';
    // A lone `other` says that the words do not change with the number.
    if (type !== TYPE.plural || Object.keys(options).every((form) => /^(other|=\d+)$/.test(form))) continue;
    // Arabic’s zero reads well with the words for `other`.
    const missing = [...formsOf(code)].filter((form) => form !== 'zero' && !(form in options));
    if (missing.length > 0) return `lacks the plural forms ${missing.join(', ')}`;
  }
  return undefined;
}
