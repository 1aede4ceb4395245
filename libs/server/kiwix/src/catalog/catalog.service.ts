import { Injectable } from '@nestjs/common';
import { Popularity } from '@postil/server/library';
import type { FastifyRequest } from 'fastify';
import type { Book } from '../book';
import { BooksService } from '../books.service';
import { Links } from '../links';
import { type Markup, markup } from '../markup';
import { Parameters } from '../parameters';
import {
  ACQUISITION,
  feed,
  fullEntry,
  link,
  NAVIGATION,
  paging,
  partialEntry,
  searchDescription,
  section,
} from './feeds';
import { filterBooks, sortBooks } from './select-books';

const DEFAULT_COUNT = 10;
const TEMPLATE =
  '?q={searchTerms?}&lang={language?}&name={k:name?}&category={k:category?}&tag={k:tag?}&notag={k:notag?}' +
  '&maxsize={k:maxsize?}&sort={k:sort?}&order={k:order?}&count={count?}&start={startIndex?}';

const sentence = (text: string): Markup => markup`<content type="text">${text}</content>`;

/** A language's name for itself, or else in English, or else its code. */
function languageName(code: string): string {
  try {
    return new Intl.DisplayNames([code, 'en'], { type: 'language' }).of(code) ?? code;
  } catch {
    return code;
  }
}

function tally(values: string[]): [value: string, count: number][] {
  const counts = new Map<string, number>();
  for (const value of values.filter(Boolean).sort()) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts];
}

/** Writes the OPDS feeds. Each `path` is below `/catalog/`. */
@Injectable()
export class CatalogService {
  constructor(
    private readonly books: BooksService,
    private readonly links: Links,
    private readonly popularity: Popularity,
  ) {}

  root(): Markup {
    return this.navigation('OPDS Catalog Root', 'v2/root.xml', [
      section(
        'All entries',
        this.href('v2/entries'),
        ACQUISITION,
        sentence('Every archive in this library.'),
      ),
      section(
        'All entries (partial)',
        this.href('v2/partial_entries'),
        ACQUISITION,
        sentence('Every archive, in short.'),
      ),
      section(
        'List of categories',
        this.href('v2/categories'),
        NAVIGATION,
        sentence('The archives by category.'),
      ),
      section(
        'List of languages',
        this.href('v2/languages'),
        NAVIGATION,
        sentence('The archives by language.'),
      ),
    ]);
  }

  searchDescription(path: string): Markup {
    return searchDescription(
      'Catalogue',
      'Finds archives in this library.',
      ACQUISITION,
      this.href(path) + TEMPLATE,
    );
  }

  async entries(
    request: FastifyRequest,
    path: string,
    { partial = false, defaultCount = DEFAULT_COUNT } = {},
  ): Promise<Markup> {
    const parameters = new Parameters(request);
    const start = parameters.integer('start') ?? 0;
    const count = parameters.integer('count', { least: -Infinity }) ?? defaultCount;
    const books = await sortBooks(filterBooks(await this.books.all(), parameters), parameters, () =>
      this.popularity.byWork(),
    );
    const page = books.slice(start, count < 0 ? undefined : start + count);
    const end = start + page.length;
    const next = page.length > 0 && end < books.length && this.href(path) + parameters.with({ start: end });

    const { root } = this.links;
    const query = parameters.with();
    const title = query ? `Filtered Entries (${query.slice(1)})` : 'All Entries';
    return feed(root, { title, href: this.href(path) + query, type: ACQUISITION }, [
      link('up', this.href('v2/root.xml'), NAVIGATION),
      ...(next ? [link('next', next, ACQUISITION)] : []),
      paging(books.length, start, page.length),
      ...page.map((book) => (partial ? partialEntry(root, book) : this.entry(request, book))),
    ]);
  }

  entry(request: FastifyRequest, book: Book, alone = false): Markup {
    const { name } = book.summary;
    const download = book.archive.source.remote ? undefined : this.links.download(request, name);
    return fullEntry(this.links.root, book, { content: this.links.content(name), download }, alone);
  }

  async categories(): Promise<Markup> {
    const sections = tally((await this.books.all()).map(({ category }) => category)).map(([category]) =>
      section(
        category,
        this.entriesWith({ category }),
        ACQUISITION,
        sentence(`The archives in the category ${category}.`),
      ),
    );
    return this.navigation('List of categories', 'v2/categories', sections);
  }

  async languages(): Promise<Markup> {
    const sections = tally((await this.books.all()).flatMap(({ languages }) => languages)).map(
      ([lang, count]) => {
        const details = markup`<dc:language>${lang}</dc:language><thr:count>${count}</thr:count>`;
        return section(languageName(lang), this.entriesWith({ lang }), ACQUISITION, details);
      },
    );
    return this.navigation('List of languages', 'v2/languages', sections);
  }

  private navigation(title: string, path: string, sections: Markup[]): Markup {
    return feed(this.links.root, { title, href: this.href(path), type: NAVIGATION }, sections);
  }

  private entriesWith(filter: Record<string, string>): string {
    return this.href(`v2/entries?${new URLSearchParams(filter)}`);
  }

  private href(path: string): string {
    return `${this.links.root}/catalog/${path}`;
  }
}
