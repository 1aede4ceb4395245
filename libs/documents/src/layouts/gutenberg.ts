import { pageNameOf } from '@postil/zim';
import * as v from 'valibot';
import type { ShelfEntry } from '../document';
import { once } from '../once';
import { type Adapter, firstEntry, linkList, pageHead, readData, textOrNumber, wellFormed } from './layout';
import { escapeHtml } from '../escape-html';

const FORMATS = ['html', 'epub', 'pdf'];
const LONGEST_NAME = 230;

interface Listed {
  id: number;
  title: string;
  author: string;
  authorId?: string;
  shelfCode?: string;
  formats: string[];
}

/** Up to version 3 the list is a script of rows: title, author, a digit for each format, and the book's number. */
function parseScript(script: string): Listed[] {
  const row = v.tuple([
    v.string(),
    v.string(),
    v.string(),
    v.pipe(textOrNumber, v.transform(Number), v.finite()),
  ]);
  return wellFormed(row, JSON.parse(script.slice(script.indexOf('['), script.lastIndexOf(']') + 1))).map(
    ([title, author, has, id]) => ({
      id,
      title,
      author,
      formats: FORMATS.filter((_, at) => has[at] === '1'),
    }),
  );
}

function parseJson(json: string): Listed[] {
  const book = v.object({
    id: v.number(),
    title: v.string(),
    author: v.object({ id: v.string(), name: v.string() }),
    lccShelf: v.nullish(v.string()),
    availableFormats: v.optional(v.array(v.string()), ['html']),
  });
  return wellFormed(book, (JSON.parse(json) as { books?: unknown }).books).map(
    ({ id, title, author, lccShelf, availableFormats }) => ({
      id,
      title,
      author: author.name,
      authorId: author.id,
      shelfCode: lccShelf ?? undefined,
      formats: FORMATS.filter((format) => availableFormats.includes(format)),
    }),
  );
}

function toEntry({ id, title, author, formats }: Listed): ShelfEntry {
  const name = [...title.trim().replaceAll('/', '-')].slice(0, LONGEST_NAME).join('');
  // Older archives end a book's page in .html, which every lookup tries too.
  const files = formats.map((format) => ({
    path: format === 'html' ? `${name}.${id}` : `${name}.${id}.${format}`,
    label: format.toUpperCase(),
  }));
  return { title, author, description: '', files };
}

export const gutenberg: Adapter = {
  // Version 1 misspells its own name.
  scraper: /guten[bg]erg/i,
  async open(archive) {
    const script = await firstEntry(archive, 'full_by_title.js');
    const json = !script && (await firstEntry(archive, 'lcc_shelves.json', 'authors.json'));
    const list = script ?? (json ? await firstEntry(archive, 'books.json') : undefined);
    if (!list) return undefined;
    const books = once(async () =>
      (await readData(archive, list, script ? parseScript : parseJson)).filter(
        ({ formats }) => formats.length > 0,
      ),
    );
    const linkTo = (book: Listed): { path: string; title: string } => ({
      path: toEntry(book).files[0]!.path,
      title: book.title,
    });
    const byAuthor = once(async () => {
      const lists = new Map<string, Listed[]>();
      for (const book of await books())
        if (!lists.get(book.author)?.push(book)) lists.set(book.author, [book]);
      return lists;
    });
    // Each author and subject has an empty page, which the application would fill with their books.
    async function byOldAuthorPage(path: string): Promise<Listed[] | undefined> {
      const [, name = '', number] = /^(.+)\.(\d+)$/s.exec(pageNameOf(path)) ?? [];
      const theirs = number ? (await byAuthor()).get(name) : undefined;
      // A biography may have an author's name as its title.
      return theirs && (await books()).some(({ id, title }) => title === name && id === Number(number))
        ? undefined
        : theirs;
    }
    async function byStub(path: string): Promise<Listed[] | undefined> {
      const [, by, key] = /^index\/(author|lcc_shelf)_(.+)$/.exec(path) ?? [];
      return by
        ? (await books()).filter((book) => (by === 'author' ? book.authorId : book.shelfCode) === key)
        : undefined;
    }
    return {
      entries: json ? [list.path, json.path] : [list.path],
      isHome: ({ path }) => pageNameOf(path) === (script ? 'Home' : 'index'),
      shelf: once(async () => (await books()).map(toEntry)),
      titleOf: async ({ path }) => /^(?:I\/)?(.+)\.\d+\.(?:epub|pdf)$/s.exec(path)?.[1],
      async route(fragment) {
        const id = Number(/^\/book\/(\d+)/.exec(fragment)?.[1]);
        const book = id ? (await books()).find((each) => each.id === id) : undefined;
        return book && linkTo(book).path;
      },
      async page({ path, title }) {
        const theirs = await (script ? byOldAuthorPage(path) : byStub(path));
        if (!theirs) return undefined;
        const html = async (): Promise<string> =>
          `<!doctype html>${pageHead(path, title)}<h1>${escapeHtml(title)}</h1>${linkList(theirs.map(linkTo))}`;
        return { title, entries: [], html };
      },
    };
  },
};
