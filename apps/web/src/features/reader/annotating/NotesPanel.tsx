import './margin.css';
import { Ellipsis, Highlighter, ListFilter, SearchX, X } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { t } from '../../../i18n';
import { formatNumber } from '../../../i18n/format';
import { useIsNarrow } from '../../../lib/use-narrow';
import { Button, IconButton } from '../../../ui/Button';
import { Dialog } from '../../../ui/Dialog';
import { EmptyState, Failure, Loading } from '../../../ui/EmptyState';
import type { AnnotatedPage } from '../use-annotated-page';
import { loadMarginCode, useMarginCode } from './margin-code';
import { LayerButton, PageActions } from './PageActions';
import type { Margin } from './use-margin';
import { WhoIsHere } from './WhoIsHere';

interface NotesPanelProps {
  page: AnnotatedPage | undefined;
  margin: Margin;
  onClose(): void;
}

/** A margin on a desktop. On a phone it is a sheet, and all but the notes waits behind a button. */
export function NotesPanel({ page, margin, onClose }: NotesPanelProps): ReactNode {
  const isNarrow = useIsNarrow();
  const [showsFilters, setShowsFilters] = useState(false);
  const [showsMore, setShowsMore] = useState(false);
  const total = page?.listed.length ?? 0;
  const canFilter = total > 1 || margin.isFiltered;
  const { parts, error } = useMarginCode(total > 0 || margin.isFiltered);
  const filterButton = {
    icon: ListFilter,
    'aria-expanded': showsFilters,
    onClick: () => setShowsFilters(!showsFilters),
  };

  function notes(page: AnnotatedPage): ReactNode {
    if (total === 0)
      return (
        <EmptyState icon={Highlighter} title={t('No notes here yet')}>
          {page.scriptsRunning
            ? t('While scripts run, you can bookmark the page or write a note on all of it.')
            : t('Select some text to highlight it, or to write or speak about it.')}
        </EmptyState>
      );
    if (margin.count === 0) return <EmptyState icon={SearchX} title={t('No notes match')} />;
    if (parts) return <parts.MarginList key={page.target.path} page={page} margin={margin} />;
    return error ? (
      <Failure error={error} offline="" onRetry={loadMarginCode} />
    ) : (
      <Loading label={t('Loading')} />
    );
  }

  return (
    <aside
      className="notes-panel"
      tabIndex={-1}
      aria-label={t('Notes')}
      onPointerEnter={loadMarginCode}
      onFocus={loadMarginCode}
    >
      <div className="row panel-heading">
        <h2 className="grow">
          {t('Notes')} {total > 0 && <span className="note-count" data-count={formatNumber(total)} />}
        </h2>
        {canFilter &&
          (isNarrow ? (
            <Button look="quiet" {...filterButton}>
              {t('Filter')}
            </Button>
          ) : (
            <IconButton label={t('Filter')} {...filterButton} />
          ))}
        {page &&
          (isNarrow ? (
            <IconButton
              icon={Ellipsis}
              label={t('This page')}
              aria-haspopup="dialog"
              onClick={() => setShowsMore(true)}
            />
          ) : (
            <PageActions page={page} />
          ))}
        <IconButton
          icon={X}
          label={t('Close the notes')}
          onClick={() => {
            page?.setFocus(undefined);
            onClose();
          }}
        />
      </div>
      {page && !isNarrow && (
        <>
          <LayerButton work={page.target.work} />
          <WhoIsHere page={page} />
        </>
      )}
      {page && canFilter && parts && <parts.NoteFilters page={page} margin={margin} isOpen={showsFilters} />}
      {page && notes(page)}
      {page && isNarrow && showsMore && (
        <Dialog title={t('This page')} className="menu" onClose={() => setShowsMore(false)}>
          <PageActions page={page} onDone={() => setShowsMore(false)} />
          <LayerButton work={page.target.work} onDone={() => setShowsMore(false)} />
          <WhoIsHere page={page} />
        </Dialog>
      )}
    </aside>
  );
}
