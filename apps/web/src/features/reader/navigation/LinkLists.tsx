import { placeOf } from '@postil/annotations';
import type { PageLink } from '@postil/reader-frame';
import { UnreachableError } from '@postil/sync-client';
import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import { hrefOfPlace } from '../../../data/addresses/place-address';
import { pageName } from '../../../data/notes/entries';
import type { PageNote } from '../../../data/notes/page-notes';
import { t } from '../../../i18n';
import { matching } from '../../../lib/match';
import type { Loaded } from '../../../lib/use-loaded';
import { Button } from '../../../ui/Button';
import { Failure, Loading } from '../../../ui/EmptyState';
import { Notice } from '../../../ui/Notice';
import { messageOf } from '../../../ui/use-task';
import { QUOTE_SHOWN } from '../../notes';
import type { LinksIn, PageRef } from './neighbours';

const AT_ONCE = 50;
const FILTER_FROM = 10;

export type ChipFor = (page: PageRef) => ReactNode;

function PageList({ pages, chipFor }: { pages: PageRef[]; chipFor: ChipFor }): ReactNode {
  const [typed, setTyped] = useState('');
  const [limit, setLimit] = useState(AT_ONCE);
  const found = matching(pages, typed, ({ title }) => title);
  return (
    <>
      {pages.length >= FILTER_FROM && (
        <input
          type="search"
          className="input"
          aria-label={t('Filter by title')}
          placeholder={t('Filter by title')}
          value={typed}
          onChange={({ target }) => setTyped(target.value)}
        />
      )}
      <ul className="page-list">
        {found.slice(0, limit).map((page) => (
          <li key={page.path}>{chipFor(page)}</li>
        ))}
      </ul>
      {typed && found.length === 0 && (
        <p className="muted" role="status">
          {t('No title matches.')}
        </p>
      )}
      {found.length > limit && <Button onClick={() => setLimit(limit * 4)}>{t('Show more')}</Button>}
    </>
  );
}

export function LinksOutList({ links, chipFor }: { links: Loaded<PageLink[]>; chipFor: ChipFor }): ReactNode {
  if (links.error) {
    return (
      <Failure
        error={links.error}
        offline={t('This page is not on this device yet.')}
        onRetry={links.reload}
      />
    );
  }
  if (!links.value) return <Loading label={t('Reading the page')} />;
  if (links.value.length === 0) return <p className="muted">{t('This page has no links to other pages.')}</p>;
  const ownFirst = [...links.value].sort((a, b) => Math.sign(b.count) - Math.sign(a.count));
  return <PageList pages={ownFirst} chipFor={chipFor} />;
}

/** Says when the pages found are not all there may be, and why. */
export function Coverage({ links: { value, reload } }: { links: Loaded<LinksIn> }): ReactNode {
  if (!value || value.complete) return null;
  if (!value.failure) {
    return (
      <p className="muted small">
        {t('Only the most likely pages were searched, so other pages may lead here too.')}
      </p>
    );
  }
  return (
    <Notice action={<Button onClick={reload}>{t('Try again')}</Button>}>
      {value.failure instanceof UnreachableError
        ? t('The server cannot be reached, so only pages that you have read were searched.')
        : messageOf(value.failure)}
    </Notice>
  );
}

interface LinksInListProps {
  links: Loaded<LinksIn>;
  /** Notes that link to a passage of this page. */
  notes: PageNote[];
  chipFor: ChipFor;
}

export function LinksInList({ links, notes, chipFor }: LinksInListProps): ReactNode {
  return (
    <>
      <h3>{t('Notes that lead here')}</h3>
      {notes.length === 0 && <p className="muted">{t('No note links to this page.')}</p>}
      <ul className="page-list" hidden={notes.length === 0}>
        {notes.map(({ entry: { key, annotation } }) => {
          const from = placeOf(annotation);
          return (
            <li key={key}>
              <Link href={hrefOfPlace(from, key)} className="page-chip note-chip">
                <bdi>{pageName(from)}</bdi>
                <bdi className="muted small">
                  {(annotation.note || from.quote?.exact)?.slice(0, QUOTE_SHOWN)}
                </bdi>
              </Link>
            </li>
          );
        })}
      </ul>
      <h3>{t('Pages that lead here')}</h3>
      <Coverage links={links} />
      {!links.value && <Loading label={t('Looking for links')} />}
      {links.value?.pages.length === 0 && <p className="muted">{t('No page that links here was found.')}</p>}
      {links.value && links.value.pages.length > 0 && (
        <PageList pages={links.value.pages} chipFor={chipFor} />
      )}
    </>
  );
}
