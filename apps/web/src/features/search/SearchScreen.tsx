import './search.css';
import { Search, SearchX } from 'lucide-react';
import { type FormEvent, type ReactNode, useCallback, useEffect, useState } from 'react';
import { Link, useLocation, useSearchParams } from 'wouter';
import { hitPlace } from '../../data/addresses/hit-address';
import { readerHref } from '../../data/addresses/reader-address';
import { searchHref } from '../../data/addresses/screen-addresses';
import { findArchive, knownArchives, useLibrary } from '../../data/archives/catalog';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { formatList } from '../../i18n/format';
import { useLoaded } from '../../lib/use-loaded';
import { Button } from '../../ui/Button';
import { EmptyState, Failure, Loading } from '../../ui/EmptyState';
import { Notice } from '../../ui/Notice';
import { Screen } from '../../ui/Screen';
import { messageOf } from '../../ui/use-task';
import { Excerpt } from '../notes';
import { findText, type Hit, PAGE_SIZE } from './find-text';

/** While an index is being built, the search is run again this often. */
const INDEXING_MS = 5000;
const MAX_PAGES = 10;

const titleOf = (name: string): string => findArchive(knownArchives(), name)?.title ?? name;
const titlesOf = (names: string[]): string => formatList([...new Set(names.map(titleOf))]);

function HitItem({
  hit: { archive, path, title, page, snippet },
  query,
  named,
}: {
  hit: Hit;
  query: string;
  named: boolean;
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
        {named && <bdi className="muted small">{titleOf(archive)}</bdi>}
      </Link>
    </li>
  );
}

function Results({ query, archive }: { query: string; archive?: string }): ReactNode {
  const profile = useProfile();
  const [wanted, setWanted] = useState({ pages: 1 });
  const {
    value: found,
    error,
    isLoading,
    reload,
  } = useLoaded(
    useCallback(() => findText(profile, query, archive, wanted.pages), [profile, query, archive, wanted]),
    { keepLast: true, againMs: ({ indexing }) => (indexing.length > 0 ? INDEXING_MS : undefined) },
  );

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
  const { total, hits, indexing, titlesOnly, deviceOnly } = found;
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
      {hits.length === 0 ? (
        <EmptyState icon={SearchX} title={t('Nothing was found')} action={everywhere}>
          {t('An article must have all of the words. Try fewer words, or different words.')}
        </EmptyState>
      ) : (
        <>
          <p className="muted small" role="status">
            {t('{count, plural, one {# result} other {# results}}', { count: total })}
          </p>
          <ul className="search-hits" aria-label={t('Results')}>
            {hits.map((hit) => (
              <HitItem key={`${hit.archive}/${hit.path}`} hit={hit} query={query} named={!archive} />
            ))}
          </ul>
        </>
      )}
      <Notice warning>{error ? messageOf(error) : undefined}</Notice>
      {hits.length < total && hits.length >= PAGE_SIZE && hits.length < MAX_PAGES * PAGE_SIZE && (
        <Button
          disabled={isLoading}
          onClick={() => setWanted({ pages: Math.floor(hits.length / PAGE_SIZE) + 1 })}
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
  const hasNamesake = (title: string): boolean => archives.filter((each) => each.title === title).length > 1;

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
          {archives.map(({ name, title, date }) => (
            <option key={name} value={name}>
              {hasNamesake(title) ? `${title} (${date})` : title}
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
            'Case and accents do not matter. Put a minus sign before a word to leave out the articles that have it.',
          )}
        </EmptyState>
      )}
    </Screen>
  );
}
