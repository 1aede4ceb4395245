import './notebook.css';
import type { Entry } from '@postil/sync-client';
import { Fragment, type ReactNode, useState } from 'react';
import { workTitle } from '../../data/archives/catalog';
import { pageName } from '../../data/notes/entries';
import { t } from '../../i18n';
import { Button } from '../../ui/Button';
import { placeInList } from './filters';
import { NotebookCard } from './NotebookCard';

const PAGE_SIZE = 40;

interface NotebookListProps {
  entries: Entry[];
  isUnseen(entry: Entry): boolean;
  isLost(entry: Entry): boolean;
  /** Notes that arrive meanwhile must not push these past the end of the list. */
  edited?: ReadonlySet<string>;
  onEdit?(key: string): void;
}

export function NotebookList({ entries, isUnseen, isLost, edited, onEdit }: NotebookListProps): ReactNode {
  const [limit, setLimit] = useState(PAGE_SIZE);
  const shown = entries.filter(({ key }, index) => index < limit || edited?.has(key));
  const headingOf = (entry: Entry | undefined): string =>
    entry ? `${placeInList(entry).work}/${pageName(placeInList(entry))}` : '';
  return (
    <>
      <ul className="stack notebook-list" aria-label={t('Notes')}>
        {shown.map((entry, index) => (
          <Fragment key={entry.key}>
            {headingOf(entry) !== headingOf(shown[index - 1]) && (
              <li className="page-heading">
                <h2>
                  <bdi>{pageName(placeInList(entry))}</bdi>{' '}
                  <bdi className="muted">{workTitle(placeInList(entry).work)}</bdi>
                </h2>
              </li>
            )}
            <NotebookCard entry={entry} unseen={isUnseen(entry)} lost={isLost(entry)} onEdit={onEdit} />
          </Fragment>
        ))}
      </ul>
      {shown.length < entries.length && (
        <Button onClick={() => setLimit(limit + PAGE_SIZE * 2)}>
          {t('Show more ({count, number} left)', { count: entries.length - shown.length })}
        </Button>
      )}
    </>
  );
}
