import './notebook.css';
import type { Entry } from '@postil/sync-client';
import { Fragment, type ReactNode } from 'react';
import { hrefOfPlace } from '../../data/addresses/place-address';
import { workTitle } from '../../data/archives/catalog';
import { pageName } from '../../data/notes/entries';
import type { Listed } from '../../data/notes/listed-notes';
import { t } from '../../i18n';
import { Button } from '../../ui/Button';
import { NotebookCard } from './NotebookCard';

interface NotebookListProps {
  notes: Listed[];
  /** How many there are, with those that are not listed yet. */
  total: number;
  onMore(): void;
  onEdit(key: string): void;
  isUnseen?(entry: Entry): boolean;
  isLost?(entry: Entry): boolean;
}

const headingOf = (note: Listed | undefined): string =>
  note ? `${note.place.work}/${pageName(note.place)}` : '';

export function NotebookList({
  notes,
  total,
  onMore,
  onEdit,
  isUnseen,
  isLost,
}: NotebookListProps): ReactNode {
  return (
    <>
      <ul className="stack notebook-list" aria-label={t('Notes')}>
        {notes.map(({ entry, place }, index) => (
          <Fragment key={entry.key}>
            {headingOf(notes[index]) !== headingOf(notes[index - 1]) && (
              <li className="page-heading">
                <h2>
                  <bdi>{pageName(place)}</bdi> <bdi className="muted">{workTitle(place.work)}</bdi>
                </h2>
              </li>
            )}
            <NotebookCard
              entry={entry}
              href={hrefOfPlace(place, entry.key)}
              unseen={!!isUnseen?.(entry)}
              lost={!!isLost?.(entry)}
              onEdit={onEdit}
            />
          </Fragment>
        ))}
      </ul>
      {notes.length > 0 && notes.length < total && (
        <Button onClick={onMore}>
          {t('Show more ({count, number} left)', { count: total - notes.length })}
        </Button>
      )}
    </>
  );
}
