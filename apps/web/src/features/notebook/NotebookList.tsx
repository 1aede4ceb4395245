import './notebook.css';
import type { Entry } from '@postil/sync-client';
import { Fragment, type ReactNode } from 'react';
import { hrefOfPlace } from '../../data/addresses/place-address';
import { entriesOf, type Listed } from '../../data/notes/listed-notes';
import { t } from '../../i18n';
import { Button } from '../../ui/Button';
import { Excerpt } from '../notes';
import type { LostCheck } from './lost-check';
import { NotebookCard } from './NotebookCard';
import { type Row, useRows } from './use-rows';
import type { Selection } from './use-selection';

interface NotebookListProps {
  notes: Listed[];
  /** How many there are, with those that are not listed yet. */
  total: number;
  onMore(): void;
  onEdit(key: string): void;
  isUnseen?(entry: Entry): boolean;
  lost?: Pick<LostCheck, 'isLost' | 'isFarEndLost'>;
  /** While there is one, each note that the user can change has a box to tick. */
  selection?: Selection;
}

function Headings({ headings: { book, page, section }, place }: Row): ReactNode {
  if (page === undefined && !section) return null;
  return (
    <li
      className="page-heading"
      data-starts={book !== undefined ? 'book' : page !== undefined ? 'page' : 'section'}
    >
      {book && (
        <h2>
          <bdi>{book}</bdi>
        </h2>
      )}
      {page && (
        <h3>
          <bdi>{page}</bdi>
        </h3>
      )}
      {section && (
        <h4>
          <bdi>
            <Excerpt runs={[{ text: section, match: false }]} from={place} match="strong" />
          </bdi>
        </h4>
      )}
    </li>
  );
}

export function NotebookList({
  notes,
  total,
  onMore,
  onEdit,
  isUnseen,
  lost,
  selection,
}: NotebookListProps): ReactNode {
  return (
    <>
      <ul className="notebook-list" aria-label={t('Notes')}>
        {useRows(notes).map((row) => {
          const { entry, place, follows, moreInk } = row;
          const isChoosable = selection && entry.layer.canWrite(entry.sidecar);
          return (
            <Fragment key={entry.key}>
              <Headings {...row} />
              <NotebookCard
                entry={entry}
                moreInk={moreInk}
                place={place}
                href={hrefOfPlace(place, entry.key)}
                follows={follows}
                unseen={!!isUnseen?.(entry)}
                lost={lost && entriesOf(row).find(lost.isLost)}
                farEndLost={!!lost?.isFarEndLost(entry)}
                chosen={isChoosable ? selection.chosen.has(entry.key) : undefined}
                onChoose={selection?.toggle}
                onEdit={onEdit}
              />
            </Fragment>
          );
        })}
      </ul>
      {notes.length > 0 && notes.length < total && (
        <Button onClick={onMore}>
          {t('Show more ({count, number} left)', { count: total - notes.length })}
        </Button>
      )}
    </>
  );
}
