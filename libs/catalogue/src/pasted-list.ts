import type { PackOrder } from '@postil/api-schema';
import { isMarkdownRule, withoutBullet, withoutInvisible } from '@postil/saved-text';

export interface ListItem {
  line: number;
  /** An address, a path on the server, or a name to look up in a catalogue. */
  text: string;
  pack?: PackOrder;
}

const MAX_LINE_LENGTH = 10_000;
const PACK = /[\s,;"]pack[\s,;"]+(\d[\d.,' ]*[a-z]*)[\s"]*(?:[:,;\t](.*))?$/i;
const ADDRESS = /https?:\/\/(?:(?![,;]https?:)[^\s"“”<>])+/gi;
/** What a sentence or the next cell has left on the end of an address. */
const TRAILING = /(?<=\.zim|\.meta4)[,;)\]'’].*$|[.,;:!)\]'’]+$/i;
const LOOKS_LIKE_NAME = /^\S+_\S+$|\.zim(aa)?$|^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;
const HEADING = /^(sep=|names?|files?|file ?names?|urls?|links?|archives?|titles?|address(es)?|zims?)$/i;

const unquote = (cell: string): string =>
  cell
    .trim()
    .replace(/^["'“”‘’]+|["'“”‘’]+$/g, '')
    .trim();
const cellsOf = (text: string, between: RegExp): string[] => text.split(between).map(unquote).filter(Boolean);

/** A row of a spreadsheet also has titles and sizes, so only what looks like an archive is taken from it. */
function archivesIn(text: string): string[] {
  const addresses = text.match(ADDRESS)?.map((address) => address.replace(TRAILING, ''));
  if (addresses) return addresses;
  if (/^(\/|[a-z]:[\\/])[^\t]*\.zim(aa)?$/i.test(unquote(text))) return [unquote(text)];
  const cells = cellsOf(text, /[\t;,|]/);
  const names = cells.flatMap((cell) => {
    const words = cellsOf(cell, /\s+/).filter((word) => LOOKS_LIKE_NAME.test(word));
    return words.length < 2 && LOOKS_LIKE_NAME.test(cell) ? [cell] : words;
  });
  if (names.length > 0) return names;
  return cells.some((cell) => HEADING.test(cell)) ? [] : cells.slice(0, 1);
}

/** Reads a list as people paste it. `NAME pack 500MB: Algebra; Geometry` asks for a pack. */
export function* readList(source: string): Generator<ListItem> {
  for (const [index, raw] of source.split(/\r\n|[\r\n\u0085\u2028\u2029]/).entries()) {
    const line = withoutBullet(withoutInvisible(raw.slice(0, MAX_LINE_LENGTH).normalize('NFC')).trim());
    if (!line || line.startsWith('#') || isMarkdownRule(line)) continue;
    const order = PACK.exec(line);
    const pack = order && { budget: order[1]!.trim(), topics: cellsOf(order[2] ?? '', /[;\t]/) };
    for (const text of archivesIn(line.slice(0, order?.index)))
      yield { line: index + 1, text, ...(pack && { pack }) };
  }
}
