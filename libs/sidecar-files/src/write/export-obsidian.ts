import { pageOf, placeOf, type Target, wellFormed } from '@postil/annotations';
import { fileOf } from '@postil/documents/core';
import type { Entry } from '../entry';
import { sourceOf } from '../source';
import { plain } from './markdown-text';
import { link, localDay, type MarkdownOptions, tagsOf, threadsOf, threadText } from './markdown-threads';
import { type Thread, titleOf } from './reading-order';

export interface ObsidianOptions extends MarkdownOptions {
  bookOf?(place: Target): { path: string; title: string; author: string } | undefined;
  /** The heading of its page or PDF that a place is under. */
  sectionAt?(place: Target): string | undefined;
}

/** Leaves room under the 255 bytes of a file name, at four bytes a letter. */
const LONGEST_NAME = 60;

/** A name that every system, and a link in Obsidian, can have. */
function fileName(title: string): string {
  const words = wellFormed(title)
    .replace(/\p{Bidi_Control}/gu, '')
    .replace(/[\\/:*?"<>|#^[\]\s\p{Cc}]+/gu, ' ')
    .replace(/^[. ]+/, '');
  const name = [...words.slice(0, 2 * LONGEST_NAME)].slice(0, LONGEST_NAME).join('');
  return (
    name
      .normalize('NFC')
      .replace(/[. ]+$/, '')
      .replace(/^(con|prn|aux|nul|com\d|lpt\d)(?=\.|$)/i, '$1_') || 'Untitled'
  );
}

/** JSON's strings are YAML's too, but for some control characters. */
const yamlText = (text: string): string =>
  JSON.stringify(wellFormed(text).replace(/[\s\p{Cc}\ufffe\uffff]+/gu, ' '));

function frontMatter(fields: Record<string, string | string[] | undefined>): string {
  const lines = Object.entries(fields).flatMap(([name, value]) => {
    if (!value?.length) return [];
    if (typeof value !== 'string') return [`${name}:`, ...value.map((each) => `  - ${yamlText(each)}`)];
    return `${name}: ${/^\d{4}-\d\d-\d\d$/.test(value) ? value : yamlText(value)}`;
  });
  return ['---', ...lines, '---'].join('\n');
}

const placeOfThread = ({ first }: Thread): Target => placeOf(first.annotation);

function documentOf(
  threads: Thread[],
  options: ObsidianOptions,
): { folder: string; title: string; text: string } {
  const first = placeOfThread(threads[0]!);
  const place = { work: first.work, path: fileOf(first.path) };
  const book = options.bookOf?.(first);
  const isBook = book?.path === place.path;
  const hasChapters = threads.some((thread) => /\.epub\//i.test(placeOfThread(thread).path));
  const title = isBook ? book.title : titleOf(hasChapters ? place : first);
  const partOf = isBook ? undefined : book?.title;
  const { title: archive = place.work, date } = options.archiveOf?.(place.work) ?? {};
  const address = options.linkTo?.(place);
  const notes = threads.flatMap(({ first, replies }) => [first, ...replies]).map((each) => each.annotation);
  const daysOf = (field: 'created' | 'modified'): string[] =>
    notes.flatMap((note) => localDay(note[field], options.timeZone) ?? []).sort();
  const citation = [
    book?.author && plain(book.author),
    isBook ? `*${plain(title)}*` : `“${plain(title)}”`,
    partOf && `In *${plain(partOf)}*`,
    plain([archive, date].filter(Boolean).join(', ')),
    address && link('Open in Postil', address),
  ];
  const blocks = [
    frontMatter({
      title,
      book: partOf,
      author: book?.author,
      archive,
      edition: date,
      source: sourceOf(place),
      url: address,
      created: daysOf('created')[0],
      updated: daysOf('modified').at(-1),
      tags: [...new Set(notes.flatMap(tagsOf))].sort(),
    }),
    `# ${plain(title)}`,
    citation.filter(Boolean).join('. '),
  ];
  let [chapter, section]: (string | undefined)[] = [];
  for (const thread of threads) {
    const at = placeOfThread(thread);
    const headings: string[] = [];
    if (hasChapters && at.path !== chapter) {
      [chapter, section] = [at.path, undefined];
      headings.push(`## ${plain(titleOf(at))}`);
    }
    const under = options.sectionAt?.(at);
    if (under && under !== section) headings.push(`${hasChapters ? '###' : '##'} ${plain(under)}`);
    section = under ?? section;
    blocks.push(headings.join('\n\n') || '---', threadText(thread, options));
  }
  return { folder: partOf ?? archive, title, text: `${blocks.join('\n\n')}\n` };
}

/** A Markdown file for each document, by its path in a vault: in a folder for its book, or else for its archive. */
export function exportObsidian(entries: Entry[], options: ObsidianOptions = {}): Map<string, string> {
  const documents = new Map<string, Thread[]>();
  for (const thread of threadsOf(entries, options)) {
    const { work, path } = placeOfThread(thread);
    const key = pageOf({ work, path: fileOf(path) });
    if (!documents.get(key)?.push(thread)) documents.set(key, [thread]);
  }
  const files = new Map<string, string>();
  // Windows and macOS take names that differ only in case for one.
  const counts = new Map<string, number>();
  for (const threads of documents.values()) {
    const { folder, title, text } = documentOf(threads, options);
    const stem = `${fileName(folder)}/${fileName(title)}`;
    let name = stem;
    while (counts.has(name.toLowerCase())) {
      const count = counts.get(stem.toLowerCase())! + 1;
      counts.set(stem.toLowerCase(), count);
      name = `${stem} ${count}`;
    }
    counts.set(name.toLowerCase(), 1);
    files.set(`${name}.md`, text);
  }
  return files;
}
