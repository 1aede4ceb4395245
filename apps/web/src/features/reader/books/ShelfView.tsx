import './books.css';
import { pageKey } from '@postil/anchoring';
import type { Visit } from '@postil/api-schema';
import type { ShelfEntry, ShelfPage } from '@postil/documents/core';
import { BookOpen, SearchX } from 'lucide-react';
import { type ReactNode, useCallback, useDeferredValue, useState } from 'react';
import { Link } from 'wouter';
import { readerHref } from '../../../data/addresses/reader-address';
import type { OpenArchive } from '../../../data/archives/open-archive';
import { useProfile } from '../../../data/session/profile';
import { t } from '../../../i18n';
import { useStore } from '../../../lib/store';
import { useLoaded } from '../../../lib/use-loaded';
import { Button } from '../../../ui/Button';
import { EmptyState, Failure, Loading } from '../../../ui/EmptyState';
import { Notice } from '../../../ui/Notice';
import { useTask } from '../../../ui/use-task';
import { lastPlaces } from './last-place';

const LONGEST_FILTER = 200;

function Title({ archive, entry, visit }: { archive: string; entry: ShelfEntry; visit?: Visit }): ReactNode {
  const { title, author, description, files } = entry;
  const opening = {
    href: readerHref({ archive, path: (visit ?? files[0])?.path }),
    state: visit && { position: visit.position },
  };
  return (
    <li className="panel shelf-title">
      <h2 dir="auto" className="aligned">
        <Link {...opening}>{title}</Link>
      </h2>
      {author && (
        <p className="aligned" dir="auto">
          {author}
        </p>
      )}
      {description && (
        <p className="muted small aligned description" dir="auto">
          {description}
        </p>
      )}
      <div className="row">
        {files.map(({ path, label }) =>
          files.length > 1 ? (
            <Link key={path} href={readerHref({ archive, path })} className="button quiet" dir="auto">
              {label}
            </Link>
          ) : (
            label && (
              <span key={path} className="badge">
                {label}
              </span>
            )
          ),
        )}
        {visit && (
          <span className="small resume">
            <BookOpen size={16} aria-hidden />
            <span className="one-line" dir="auto">
              {visit.title === title
                ? t('Continue reading')
                : t('Continue at {title}', { title: visit.title })}
            </span>
          </span>
        )}
      </div>
    </li>
  );
}

/** Kept with the history entry, so that Back from a book finds the same list. */
const savedFilter = (): string => (history.state as { filter?: string } | null)?.filter ?? '';

/** The titles of an archive of many documents. */
export function ShelfView({ archive, title }: { archive: OpenArchive; title: string }): ReactNode {
  const visits = useStore(useProfile().history.recent);
  const [typed, setTyped] = useState(savedFilter);
  const filter = useDeferredValue(typed).trim();
  const first = useLoaded(useCallback(() => archive.shelf(filter, 0), [archive, filter]));
  // The last list stays until the next has come.
  const [list, setList] = useState<ShelfPage & { first: ShelfPage; filter: string }>();
  if (first.value && first.value !== list?.first) setList({ ...first.value, first: first.value, filter });
  const more = useTask();
  const hasBooksOfPages = list?.entries.some(({ book }) => book) ?? false;
  const places = useLoaded(
    useCallback(() => lastPlaces(archive, visits ?? [], hasBooksOfPages), [archive, visits, hasBooksOfPages]),
  ).value;

  function visitOf({ book, files }: ShelfEntry): Visit | undefined {
    const own = (book ? [book] : files.map(({ path }) => path)).map((path) => places?.get(pageKey(path)));
    return visits?.find((visit) => own.includes(visit));
  }
  async function showMore(shown: NonNullable<typeof list>): Promise<void> {
    const { entries } = await archive.shelf(shown.filter, shown.entries.length);
    setList((now) => (now === shown ? { ...shown, entries: [...shown.entries, ...entries] } : now));
  }

  return (
    <section
      className="shelf-view"
      aria-labelledby="shelf-title"
      onClickCapture={() => history.replaceState({ filter: typed }, '')}
    >
      <header>
        <h1 id="shelf-title" dir="auto" className="aligned">
          {title}
        </h1>
        <input
          type="search"
          className="input"
          dir="auto"
          maxLength={LONGEST_FILTER}
          aria-label={t('Filter by title or author')}
          placeholder={t('Filter by title or author')}
          value={typed}
          onChange={({ target }) => setTyped(target.value)}
        />
        <p className="muted small" role="status">
          {list &&
            !first.error &&
            t('{count, plural, one {# title} other {# titles}}', { count: list.total })}
        </p>
      </header>
      {first.error ? (
        <Failure
          error={first.error}
          offline={t('This list is not on this device yet. It opens when the server is back.')}
          onRetry={first.reload}
        />
      ) : !list ? (
        <Loading label={t('Loading the shelf')} />
      ) : list.total === 0 ? (
        <EmptyState
          icon={SearchX}
          title={list.filter ? t('No title or author matches') : t('This shelf is empty')}
        />
      ) : (
        <>
          <ul>
            {list.entries.map((entry, at) => (
              <Title key={at} archive={archive.summary.name} entry={entry} visit={visitOf(entry)} />
            ))}
          </ul>
          <Notice warning>{more.error}</Notice>
          {list.entries.length < list.total && (
            <Button disabled={more.busy} onClick={() => more.run(() => showMore(list))}>
              {t('Show more')}
            </Button>
          )}
        </>
      )}
    </section>
  );
}
