import { createHash } from 'node:crypto';
import { type Book, illustrationType } from '../book';
import { type Markup, markup } from '../markup';

export const NAVIGATION = 'application/atom+xml;profile=opds-catalog;kind=navigation';
export const ACQUISITION = 'application/atom+xml;profile=opds-catalog;kind=acquisition';
export const ENTRY = 'application/atom+xml;type=entry;profile=opds-catalog';
export const OPENSEARCH = 'application/opensearchdescription+xml';
export const METALINK = 'application/metalink4+xml';

const NAMESPACES = markup`xmlns="http://www.w3.org/2005/Atom" xmlns:dc="http://purl.org/dc/terms/" xmlns:opds="https://specs.opds.io/opds-1.2" xmlns:thr="http://purl.org/syndication/thread/1.0"`;

const now = (): string => new Date().toISOString().replace(/\.\d+/, '');
const dateOf = ({ summary }: Book): string =>
  `${/^\d{4}-\d{2}-\d{2}/.exec(summary.date)?.[0] ?? '1970-01-01'}T00:00:00Z`;
/** The same for the same address, as Atom wants. */
const idOf = (href: string): string =>
  createHash('sha256')
    .update(href)
    .digest('hex')
    .replace(/^(.{8})(.{4})(.{4})(.{4})(.{12}).*/, '$1-$2-$3-$4-$5');

export const link = (rel: string, href: string, type: string): Markup => markup`
  <link rel="${rel}" href="${href}" type="${type}"/>`;

export function feed(
  root: string,
  { title, href, type }: { title: string; href: string; type: string },
  content: Markup[],
): Markup {
  const links = [
    link('self', href, type),
    link('start', `${root}/catalog/v2/root.xml`, NAVIGATION),
    link('search', `${root}/catalog/v2/searchdescription.xml`, OPENSEARCH),
  ];
  return markup`<feed ${NAMESPACES}>
  <id>${idOf(href)}</id>${links}
  <title>${title}</title>
  <updated>${now()}</updated>${content}
</feed>`;
}

/** Kiwix writes these three with no namespace of their own, and its clients look for them so. */
export const paging = (total: number, start: number, count: number): Markup => markup`
  <totalResults>${total}</totalResults>
  <startIndex>${start}</startIndex>
  <itemsPerPage>${count}</itemsPerPage>`;

export const section = (title: string, href: string, type: string, details: Markup): Markup => markup`
  <entry>
    <title>${title}</title>
    ${details}
    <link rel="subsection" href="${href}" type="${type}"/>
    <updated>${now()}</updated>
    <id>${idOf(href)}</id>
  </entry>`;

export const partialEntry = (root: string, book: Book): Markup => markup`
  <entry>
    <id>urn:uuid:${book.summary.id}</id>
    <title>${book.summary.title}</title>
    <updated>${dateOf(book)}</updated>
    <link rel="alternate" href="${root}/catalog/v2/entry/${book.summary.id}" type="${ENTRY}"/>
  </entry>`;

export function fullEntry(
  root: string,
  book: Book,
  hrefs: { content: string; download?: string },
  alone = false,
): Markup {
  const { id, title, description, articleCount, sizeBytes } = book.summary;
  const thumbnails = [...book.illustrations].map(
    ([size, item]) => markup`
    <link rel="http://opds-spec.org/image/thumbnail" href="${root}/catalog/v2/illustration/${id}/?size=${size}" type="${illustrationType(item)};width=${size};height=${size};scale=1"/>`,
  );
  const downloads =
    hrefs.download !== undefined &&
    markup`
    <link rel="http://opds-spec.org/acquisition/open-access" type="application/x-zim" href="${hrefs.download}" length="${sizeBytes}"/>
    <link rel="describedby" type="${METALINK}" href="${hrefs.download}.meta4"/>`;
  return markup`
  <entry${alone && markup` ${NAMESPACES}`}>
    <id>urn:uuid:${id}</id>
    <title>${title}</title>
    <updated>${dateOf(book)}</updated>
    <summary>${description}</summary>
    <language>${book.languages.join(',')}</language>
    <name>${book.bookName}</name>
    <flavour>${book.flavour}</flavour>
    <category>${book.category}</category>
    <tags>${book.tags.join(';')}</tags>
    <articleCount>${articleCount}</articleCount>
    <mediaCount>${book.mediaCount}</mediaCount>${thumbnails}
    <link type="text/html" href="${hrefs.content}"/>
    <author><name>${book.creator}</name></author>
    <publisher><name>${book.publisher}</name></publisher>
    <dc:issued>${dateOf(book)}</dc:issued>${downloads}
  </entry>`;
}

export const searchDescription = (
  name: string,
  description: string,
  type: string,
  template: string,
): Markup =>
  markup`<OpenSearchDescription xmlns="http://a9.com/-/spec/opensearch/1.1/">
  <ShortName>${name}</ShortName>
  <Description>${description}</Description>
  <Url type="${type}" xmlns:k="http://kiwix.org/opensearchextension/1.0" indexOffset="0" template="${template}"/>
</OpenSearchDescription>`;
