import './search.css';
import { splitQuery } from '@postil/search';
import { Search, SearchX } from 'lucide-react';
import { type FormEvent, type ReactNode, useEffect, useState } from 'react';
import { Link, useLocation, useSearchParams } from 'wouter';
import { hitPlace } from '../../data/addresses/hit-address';
import { readerHref } from '../../data/addresses/reader-address';
import { searchHref } from '../../data/addresses/screen-addresses';
import { findArchive, knownArchives, offered, useLibrary } from '../../data/archives/catalog';
import { editionLabel } from '../../data/archives/edition-label';
import { rich, t } from '../../i18n';
import { formatFacts, formatList } from '../../i18n/format';
import { useEntryState, usePlace } from '../../lib/use-kept-place';
import { Button } from '../../ui/Button';
import { EmptyState, Failure, Loading } from '../../ui/EmptyState';
import { Notice } from '../../ui/Notice';
import { Screen } from '../../ui/Screen';
import { messageOf } from '../../ui/use-task';
import { Excerpt } from '../notes';
import type { Hit } from './find-text';
import { useResults } from './use-results';

const PAGE_SIZE = 20;
const MAX_PAGES = 10;

const titleOf = (name: string): string => findArchive(knownArchives(), name)?.title ?? name;
const titlesOf = (names: string[]): string => formatList([...new Set(names.map(titleOf))]);

function HitItem({
  hit: { archive, path, title, page, snippet },
  query,
  named,
  isWaiting,
}: {
  hit: Hit;
  query: string;
  named: boolean;
  isWaiting: boolean;
}): ReactNode {
  const { work = archive, id: archiveId } = findArchive(knownArchives(), archive) ?? {};
  const from = { work, archiveId, path };
  return (
    <li>
      <Link className="search-hit" href={readerHref({ archive, path, ...hitPlace(snippet, query) })}>
        <h2 dir="auto">
          <Excerpt runs={[{ text: title, match: false }]} from={from} match="mark" />
          {page && ` · ${t('Page {page}', { page })}`}
        </h2>
        {snippet.length > 0 && (
          <p dir="auto">
            <Excerpt runs={snippet} from={from} match="mark" />
          </p>
        )}
        {isWaiting && <span className="snippet-to-come" />}
        {named && <bdi className="muted small">{titleOf(archive)}</bdi>}
      </Link>
    </li>
  );
}

function Results({ query, archive }: { query: string; archive?: string }): ReactNode {
  const [count, setCount] = useEntryState('hits', PAGE_SIZE);
  const { found, isBare, error, isLoading, reload } = useResults(query, archive, count);
  usePlace(!isBare);

  if (!found)
    return error ? (
      <Failure
        error={error}
        offline={t('Without the server, you can search only the archives that are on this device.')}
        onRetry={reload}
      />
    ) : (
      <Loading label={t('Searching')} />
    );
  const { total, hits, indexing, damaged, lackingWords, unchecked, didYouMean, deviceOnly } = found;
  const titlesOnly = found.titlesOnly.filter((name) => !damaged.includes(name));
  const everywhere = archive && (
    <Link className="button" href={searchHref(query)}>
      {t('Search the whole library')}
    </Link>
  );
  return (
    <>
      <Notice warning>
        {deviceOnly && t('The server cannot be reached, so only this device was searched.')}
      </Notice>
      <Notice>
        {indexing.length > 0 &&
          t('An index of {titles} is still being made. More results will appear.', {
            titles: titlesOf(indexing),
          })}
      </Notice>
      <Notice>
        {titlesOnly.length > 0 &&
          t('There is no index of {titles}, so only titles were searched there.', {
            titles: titlesOf(titlesOnly),
          })}
      </Notice>
      <Notice warning>
        {damaged.length > 0 &&
          t(
            'The search index in {titles} is damaged, so results may be missing. Get a new copy of the archive.',
            {
              titles: titlesOf(damaged),
            },
          )}
      </Notice>
      <Notice>
        {lackingWords.length > 0 &&
          t('The index in {titles} lacks many words of its language, so results may be missing.', {
            titles: titlesOf(lackingWords),
          })}
      </Notice>
      <Notice>
        {unchecked
          ? t(
              '{count, plural, one {# more article has these words, but was not checked for the phrase.} other {About # more articles have these words, but were not checked for the phrase.}} Add a word to narrow the search.',
              { count: unchecked },
            )
          : undefined}
      </Notice>
      {didYouMean && (
        <p className="did-you-mean" role="status">
          {rich('Did you mean <a>{query}</a>?', {
            query: didYouMean,
            a: (text) => (
              <Link href={searchHref(didYouMean, archive)}>
                <bdi>{text}</bdi>
              </Link>
            ),
          })}
        </p>
      )}
      {hits.length === 0 ? (
        <EmptyState icon={SearchX} title={t('Nothing was found')} action={everywhere}>
          {splitQuery(query).phrases.length > 0
            ? t('An article must have the quoted words in that order. Try without the quotation marks.')
            : t('An article must have all of the words. Try fewer words, or different words.')}
        </EmptyState>
      ) : (
        <>
          <p className="muted small" role="status">
            {t('{count, plural, one {# result} other {# results}}', { count: total })}
          </p>
          <ul className="search-hits" aria-label={t('Results')} aria-busy={isBare && isLoading}>
            {hits.map((hit) => (
              <HitItem
                key={`${hit.archive}/${hit.path}`}
                hit={hit}
                query={query}
                named={!archive}
                isWaiting={isBare && isLoading}
              />
            ))}
          </ul>
        </>
      )}
      <Notice warning>{error ? messageOf(error) : undefined}</Notice>
      {hits.length < total && hits.length >= PAGE_SIZE && hits.length < MAX_PAGES * PAGE_SIZE && (
        <Button
          disabled={isLoading}
          onClick={() => (hits.length < count ? reload() : setCount(count + PAGE_SIZE))}
        >
          {t('More results')}
        </Button>
      )}
    </>
  );
}

export function SearchScreen(): ReactNode {
  const [params] = useSearchParams();
  const [, navigate] = useLocation();
  const archives = useLibrary().value?.archives ?? [];
  const query = params.get('q')?.trim() ?? '';
  const named = params.get('in') || undefined;
  const archive = named && (findArchive(archives, named)?.name ?? named);
  const [typed, setTyped] = useState(query);
  useEffect(() => setTyped(query), [query]);
  const usual = new Set(offered(archives));
  const choices = archives.filter((each) => usual.has(each) || each.name === archive);
  const hasNamesake = (title: string): boolean => choices.filter((each) => each.title === title).length > 1;

  function submit(event: FormEvent): void {
    event.preventDefault();
    navigate(searchHref(typed.trim(), archive));
  }
  return (
    <Screen title={t('Search')} width="medium">
      <form className="search-form" role="search" onSubmit={submit}>
        <input
          type="search"
          className="input"
          dir="auto"
          aria-label={t('Words to find')}
          placeholder={t('Words to find')}
          maxLength={1000}
          autoFocus={!query}
          value={typed}
          onChange={(event) => setTyped(event.target.value)}
        />
        <select
          className="input"
          aria-label={t('Where to search')}
          value={archive ?? ''}
          onChange={(event) => navigate(searchHref(typed.trim(), event.target.value))}
        >
          <option value="">{t('The whole library')}</option>
          {choices.map((each) => (
            <option key={each.name} value={each.name}>
              {formatFacts([each.title, hasNamesake(each.title) && editionLabel(each)])}
            </option>
          ))}
        </select>
        <Button type="submit" look="primary" icon={Search}>
          {t('Search')}
        </Button>
      </form>
      {query ? (
        <Results key={JSON.stringify([query, archive])} query={query} archive={archive} />
      ) : (
        <EmptyState icon={Search} title={t('Search the text of every article')}>
          {t(
            'Case and accents do not matter. Put a phrase in quotation marks. Put a minus sign before a word to leave out the articles that have it.',
          )}
        </EmptyState>
      )}
    </Screen>
  );
}
