import type { ContentsEntry } from '../document';
import { breather } from '../in-slices';
import { descendants, parseXml, titleIn } from './xml';
import type { Zip, ZipFile } from './zip';

export interface Chapter {
  name: string;
  /** Empty for one that comes before any with a title. */
  title: string;
  /** False for notes and answers, which are reached by links and not by turning the page. */
  isLinear: boolean;
}

const HEAD_BYTES = 24_000;
/** Each costs a few milliseconds when the book opens. */
const MOST_PEEKED = 200;
/** A heading may have a label that its styles hide, as in "Preface Preface". */
const LABEL_TWICE = /^(\S+) (?=\1$)/;

/** Its first heading, or else its <title>, which in many books is only the book's. */
async function ownTitle(file: ZipFile, bookTitle: string): Promise<string> {
  const { root: start } = await parseXml(await file.peek(HEAD_BYTES));
  const titles = ['h1', 'h2', 'h3'].map((name) =>
    titleIn(descendants(start, name)[0]).replace(LABEL_TWICE, ''),
  );
  const inHead = titleIn(descendants(descendants(start, 'head')[0], 'title')[0]);
  return [...titles, inHead].find((title) => title && title !== bookTitle) ?? '';
}

/**
 * Gives each chapter a title. One that the contents leave out joins them under its own heading. If it has none, it
 * is the rest of the chapter before, which was split for its size.
 */
export async function nameChapters(
  zip: Zip,
  spine: Omit<Chapter, 'title'>[],
  listed: ContentsEntry[],
  bookTitle: string,
): Promise<{ chapters: Map<string, Chapter>; contents: ContentsEntry[] }> {
  const first = new Map([...listed].reverse().map((entry) => [entry.path, entry]));
  const last = new Map(listed.map((entry) => [entry.path, entry]));
  const added = new Map<ContentsEntry | undefined, ContentsEntry[]>();
  const chapters = new Map<string, Chapter>();
  let above: ContentsEntry | undefined;
  let [title, peeked] = ['', 0];
  const breathe = breather();
  for (const { name, isLinear } of spine) {
    await breathe();
    const entry = first.get(name);
    const own = entry?.title ?? (peeked++ < MOST_PEEKED ? await ownTitle(zip(name)!, bookTitle) : '');
    if (entry) above = last.get(name);
    else if (own && own !== title && isLinear) {
      const level = above ? first.get(above.path)!.level + 1 : 1;
      added.set(above, [...(added.get(above) ?? []), { title: own, level, path: name }]);
    }
    title = own || (isLinear ? title : '');
    chapters.set(name, { name, title, isLinear });
  }
  const contents = [
    ...(added.get(undefined) ?? []),
    ...listed.flatMap((entry) => [entry, ...(added.get(entry) ?? [])]),
  ];
  return { chapters, contents };
}
