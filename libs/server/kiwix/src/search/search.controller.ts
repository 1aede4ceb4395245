import { Get, Req, Res } from '@nestjs/common';
import { MAX_SEARCH_START } from '@postil/api-schema';
import type { Requester } from '@postil/heavy-work';
import { openDocuments } from '@postil/documents';
import { markWords, MAX_QUERY_LENGTH } from '@postil/search';
import type { LibraryArchive } from '@postil/server/library';
import { Allow, DomainError, RequestedBy } from '@postil/server/platform';
import { SearchService } from '@postil/server/search';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { BooksService } from '../books.service';
import { OPENSEARCH, searchDescription } from '../catalog/feeds';
import { filterBooks, FILTERS } from '../catalog/select-books';
import { KiwixController, QueryNames } from '../kiwix-routes';
import { Links } from '../links';
import { escape, sendXml } from '../markup';
import { sendPage } from '../pages';
import { Parameters } from '../parameters';
import { resultsAsHtml, resultsAsRss } from './results';

const RSS = 'application/rss+xml';
const PAGE_LENGTH = { usual: 25, most: 140 };
const SUGGESTIONS = { usual: 10, most: 1000 };
const FILTER_PREFIX = 'books.filter.';
/** The first of these that is given decides. */
const NAMING = ['content', 'books.id', 'books.name'];
const TEMPLATE =
  '/search?format=xml&pattern={searchTerms}&books.filter.lang={language?}&books.name={k:name?}' +
  '&pageLength={count?}&start={startIndex?}';

interface KiwixSuggestion {
  value: string;
  /** HTML that is escaped once more, as Kiwix's clients unescape it before they show it. */
  label: string;
  kind: 'path' | 'pattern';
  path?: string;
}

@KiwixController()
export class KiwixSearchController {
  constructor(
    private readonly books: BooksService,
    private readonly searcher: SearchService,
    private readonly links: Links,
  ) {}

  @Get('search')
  @Allow('reader')
  @QueryNames([
    'pattern',
    ...NAMING,
    ...FILTERS.map((name) => FILTER_PREFIX + name),
    'start',
    'pageLength',
    'format',
  ])
  async search(
    @RequestedBy() requester: Requester,
    @Req() request: FastifyRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const parameters = new Parameters(request);
    const pattern = patternOf(parameters);
    const format = parameters.oneOf('format', ['html', 'xml']);
    const start = parameters.integer('start', { most: MAX_SEARCH_START }) ?? 0;
    const pageLength = Math.min(parameters.integer('pageLength') || PAGE_LENGTH.usual, PAGE_LENGTH.most);
    const sources = await this.select(parameters);

    const results = await this.searcher.search(requester, sources, pattern, { start, limit: pageLength });
    const titles = new Map(sources.map(({ summary }) => [summary.name, summary.title]));
    const page = { ...results, pattern, start, pageLength, parameters, titles };
    if (format === 'xml') sendXml(reply, RSS, resultsAsRss(page, this.links));
    else sendPage(reply, `Search: ${pattern}`, resultsAsHtml(page, this.links));
  }

  @Get('search/searchdescription.xml')
  @Allow('reader')
  searchDescription(@Res() reply: FastifyReply): void {
    sendXml(
      reply,
      OPENSEARCH,
      searchDescription('Articles', 'Searches the text of this library.', RSS, this.links.root + TEMPLATE),
    );
  }

  @Get('suggest')
  @Allow('reader')
  @QueryNames(['content', 'term', 'start', 'count'])
  async suggest(@Req() request: FastifyRequest): Promise<KiwixSuggestion[]> {
    const parameters = new Parameters(request);
    const term = parameters.text('term') ?? '';
    const start = parameters.integer('start') ?? 0;
    const end = Math.min(start + (parameters.integer('count') || SUGGESTIONS.usual), SUGGESTIONS.most);
    const found = await this.books.use(parameters.text('content') ?? '', async ({ archive }) =>
      (await openDocuments(archive)).suggest(term, end),
    );
    const titles = found.slice(start).map(({ title, path }): KiwixSuggestion => {
      const parts = markWords(title, term).map(({ text, match }) =>
        match ? `<b>${escape(text)}</b>` : escape(text),
      );
      return { value: title, label: escape(parts.join('')), kind: 'path', path };
    });
    const label = escape(`containing '${escape(term)}'...`);
    return term ? [...titles, { value: `${term} `, label, kind: 'pattern' }] : titles;
  }

  private async select(parameters: Parameters): Promise<LibraryArchive[]> {
    const names = NAMING.map((name) => parameters.all(name)).find((given) => given.length > 0);
    const sources = names
      ? await Promise.all(names.map((name) => this.books.find(name)))
      : filterBooks(await this.books.all(), parameters, FILTER_PREFIX);
    const absent = sources.indexOf(undefined);
    if (absent >= 0)
      throw new DomainError('invalid', `The library has no archive named "${names![absent]}".`);
    if (sources.length === 0)
      throw new DomainError('invalid', 'No archive in the library meets these filters.');
    return [...new Set(sources as LibraryArchive[])];
  }
}

function patternOf(parameters: Parameters): string {
  const pattern = parameters.text('pattern');
  // Ignoring the place would pass other results off as those that were asked for.
  if (['latitude', 'longitude', 'distance'].every((name) => parameters.text(name)))
    throw new DomainError('invalid', 'This server cannot search by latitude and longitude.');
  if (!pattern) throw new DomainError('invalid', 'Give the words to search for as "pattern".');
  if (pattern.length > MAX_QUERY_LENGTH)
    throw new DomainError('invalid', 'A search can be at most 1,000 characters long.');
  return pattern;
}
