import { isUnspaced, parseQuery } from '@postil/search';
import { foldText } from '@postil/zim';
import type { Book } from '../book';
import type { Parameters } from '../parameters';

export const FILTERS = ['lang', 'category', 'tag', 'notag', 'maxsize', 'q', 'name'];
const SORTS = ['title', 'date', 'size', 'popularity'] as const;

function hasWords({ summary }: Book, typed: string): boolean {
  const { words, excluded } = parseQuery(typed);
  const text = foldText(`${summary.title} ${summary.description}`);
  const inText = text.split(/[^\p{L}\p{N}\p{M}]+/u);
  const has = (word: string): boolean =>
    isUnspaced(word) ? text.includes(word) : inText.some((each) => each.startsWith(word));
  return words.every(has) && !excluded.some(has);
}

/** The books that meet every filter in the query. A search gives its filters a prefix. */
export function filterBooks(books: Book[], parameters: Parameters, prefix = ''): Book[] {
  const listed = (name: string, separator: string): string[] =>
    parameters.list(prefix + name, separator).map(foldText);
  const [languages, categories] = [listed('lang', ','), listed('category', ',')];
  const [tags, unwantedTags] = [listed('tag', ';'), listed('notag', ';')];
  const names = parameters.all(`${prefix}name`).map(foldText);
  const maxSize = parameters.integer(`${prefix}maxsize`) ?? Infinity;
  const typed = parameters.text(`${prefix}q`);
  const anyOf = (wanted: string[], own: string[]): boolean =>
    wanted.length === 0 || own.some((each) => wanted.includes(foldText(each)));

  return books.filter((book) => {
    const own = book.tags.map(foldText);
    return (
      anyOf(languages, book.languages) &&
      anyOf(categories, [book.category]) &&
      anyOf(names, [book.bookName, book.bookName.replace(/^kiwix\./, ''), book.summary.name]) &&
      tags.every((tag) => own.includes(tag)) &&
      !unwantedTags.some((tag) => own.includes(tag)) &&
      book.summary.sizeBytes <= maxSize &&
      (typed === undefined || hasWords(book, typed))
    );
  });
}

/** Titles run from A to Z and the rest from high to low, unless `order` says otherwise. Ties go by name, so that pages never overlap. */
export async function sortBooks(
  books: Book[],
  parameters: Parameters,
  readPopularity: () => Promise<Map<string, number>>,
): Promise<Book[]> {
  const sort = parameters.oneOf('sort', SORTS) ?? 'title';
  const order = parameters.oneOf('order', ['asc', 'desc']) ?? (sort === 'title' ? 'asc' : 'desc');
  const visits = sort === 'popularity' ? await readPopularity() : undefined;
  const compare = ({ summary: a }: Book, { summary: b }: Book): number => {
    if (visits) return (visits.get(a.work) ?? 0) - (visits.get(b.work) ?? 0);
    return sort === 'size'
      ? a.sizeBytes - b.sizeBytes
      : sort === 'date'
        ? a.date.localeCompare(b.date)
        : a.title.localeCompare(b.title);
  };
  return books.toSorted(
    (a, b) =>
      (order === 'asc' ? compare(a, b) : compare(b, a)) || a.summary.name.localeCompare(b.summary.name),
  );
}
