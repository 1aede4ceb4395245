import type { SearchHit, SearchResults } from '@postil/api-schema';
import { labelOf } from '@postil/search';
import { OPENSEARCH } from '../catalog/feeds';
import type { Links } from '../links';
import { type Markup, markup } from '../markup';
import type { Parameters } from '../parameters';

export interface ResultPage extends SearchResults {
  pattern: string;
  start: number;
  pageLength: number;
  parameters: Parameters;
  /** Archives' titles by their names. */
  titles: Map<string, string>;
}

const number = (value: number): string => value.toLocaleString('en');
const snippetOf = ({ snippet }: SearchHit): Markup[] =>
  snippet.map(({ text, match }) => (match ? markup`<b>${text}</b>` : markup`${text}`));

/** Kiwix puts a snippet's `b` elements into the feed as they are. */
export function resultsAsRss(page: ResultPage, links: Links): Markup {
  const { pattern, start, pageLength } = page;
  const items = page.hits.map(
    (hit) => markup`
    <item>
      <title>${labelOf(hit)}</title>
      <link>${links.content(hit.archive, hit.path)}</link>
      <description>${snippetOf(hit)}</description>
      <book><title>${page.titles.get(hit.archive)}</title></book>
      <wordCount>${number(hit.wordCount ?? 0)}</wordCount>
    </item>`,
  );
  return markup`<rss version="2.0" xmlns:opensearch="http://a9.com/-/spec/opensearch/1.1/" xmlns:atom="http://www.w3.org/2005/Atom">
  <channel>
    <title>Search: ${pattern}</title>
    <link>${links.root}/search${page.parameters.with()}</link>
    <description>Search result for ${pattern}</description>
    <opensearch:totalResults>${page.total}</opensearch:totalResults>
    <opensearch:startIndex>${start}</opensearch:startIndex>
    <opensearch:itemsPerPage>${pageLength}</opensearch:itemsPerPage>
    <atom:link rel="search" type="${OPENSEARCH}" href="${links.root}/search/searchdescription.xml"/>
    <opensearch:Query role="request" searchTerms="${pattern}" startIndex="${start}" count="${pageLength}"/>${items}
  </channel>
</rss>`;
}

/** The elements and classes are those that programs pick out of kiwix-serve's page. */
export function resultsAsHtml(page: ResultPage, links: Links): Markup {
  const { pattern, start, pageLength, total, hits, parameters } = page;
  const selection = [...new URLSearchParams(parameters.with())]
    .filter(([name]) => name !== 'pattern' && name !== 'start')
    .map(([name, value]) => markup`<input type="hidden" name="${name}" value="${value}">`);
  const items = hits.map(
    (hit) => markup`
  <li dir="auto">
    <a href="${links.content(hit.archive, hit.path)}">${labelOf(hit)}</a>
    <cite>${snippetOf(hit)}</cite>
    <div class="book-title">from ${page.titles.get(hit.archive)}</div>
    <div class="informations">${number(hit.wordCount ?? 0)} words</div>
  </li>`,
  );
  const header =
    hits.length > 0
      ? markup`Results <b>${number(start + 1)}-${number(start + hits.length)}</b> of <b>${number(total)}</b> for <b>"${pattern}"</b>`
      : markup`No results were found for <b>"${pattern}"</b>`;
  const step = (label: string, to: number): Markup =>
    markup`<a href="${parameters.with({ start: to })}">${label}</a>`;
  return markup`<form role="search">${selection}<input type="search" name="pattern" value="${pattern}" aria-label="Words to find" dir="auto"><button>Search</button></form>
<div class="header">${header}</div>
${page.didYouMean && markup`<p>Did you mean <a href="${parameters.with({ pattern: page.didYouMean, start: 0 })}">${page.didYouMean}</a>?</p>`}
${page.unchecked && markup`<p>About ${number(page.unchecked)} more articles have these words, and were not checked for the phrase.</p>`}
${page.damaged.length > 0 && markup`<p>The search index in ${page.damaged.join(', ')} is damaged.</p>`}
${page.lackingWords.length > 0 && markup`<p>The index in ${page.lackingWords.join(', ')} lacks many words of its language.</p>`}
${page.indexing.length > 0 && markup`<p>An index is still being built, so more may be found later.</p>`}
${page.titlesOnly.length > 0 && markup`<p>Only titles were searched in ${page.titlesOnly.join(', ')}.</p>`}
<div class="results"><ul>${items}
</ul></div>
<div class="footer">${start > 0 && step('Previous', Math.max(0, start - pageLength))}${start + pageLength < total && step('Next', start + pageLength)}</div>`;
}
