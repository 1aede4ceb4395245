import './notebook.css';
import { COLORS } from '@postil/annotations';
import { Download, GalleryVerticalEnd, ListChecks, NotebookPen, SearchX, Trash2, Upload } from 'lucide-react';
import { type ReactNode, useDeferredValue, useEffect, useRef, useState } from 'react';
import { Link, useSearchParams } from 'wouter';
import { useCardsDue } from '../../data/cards/use-cards-due';
import { useIsPartial } from '../../data/notes/use-others';
import { useProfile } from '../../data/session/profile';
import { msg, t } from '../../i18n';
import { formatNumber } from '../../i18n/format';
import { useStore } from '../../lib/store';
import { usePlace } from '../../lib/use-kept-place';
import { Button } from '../../ui/Button';
import { EmptyState } from '../../ui/EmptyState';
import { Notice } from '../../ui/Notice';
import { Screen } from '../../ui/Screen';
import { Swatches } from '../../ui/Swatches';
import { messageOf } from '../../ui/use-task';
import { BulkBar } from './BulkBar';
import { EmptyBin } from './EmptyBin';
import { ExportDialog, ImportDialog } from './FileDialogs';
import { FilterBar } from './FilterBar';
import { readFilters } from './filters';
import type { LostCheck } from './lost-check';
import { NotebookList } from './NotebookList';
import { useListWindow } from './use-list-window';
import { useNotebook, type View } from './use-notebook';
import { useSelection } from './use-selection';
import { visitState } from './use-unseen';

const VIEWS = {
  mine: {
    label: msg('Mine'),
    title: msg('You have no notes yet'),
    hint: msg('Open an article and select some text. Your notes and the replies to them are listed here.'),
  },
  all: {
    label: msg('All'),
    title: msg('Your notebook is empty'),
    hint: msg('Open an article and select some text. All your notes and your groups’ notes are listed here.'),
  },
  new: {
    label: msg('New'),
    title: msg('Nothing new'),
    hint: msg('Notes that classmates added since your last visit show here.'),
  },
  lost: {
    label: msg('Needs reattach'),
    title: msg('No note needs a new place'),
    hint: msg('When a passage is missing from a new edition, its notes show here.'),
  },
  bin: {
    label: msg('Bin'),
    title: msg('The bin is empty'),
    hint: msg('Deleted notes stay here until you empty it.'),
  },
};

/** Apart from the screen, since it changes with every page that is checked. */
function CheckProgress({ lost }: { lost: LostCheck }): ReactNode {
  const { pagesLeft, pagesOutOfReach } = useStore(lost.progress);
  return (
    <>
      {pagesLeft > 0 && (
        <Notice>
          {t('{count, plural, one {Checking # more page…} other {Checking # more pages…}}', {
            count: pagesLeft,
          })}
        </Notice>
      )}
      {pagesOutOfReach > 0 && (
        <Notice warning>
          {t(
            '{count, plural, one {# page} other {# pages}} cannot be checked until the server can be reached.',
            { count: pagesOutOfReach },
          )}
        </Notice>
      )}
    </>
  );
}

export function NotebookScreen(): ReactNode {
  const { engine } = useProfile();
  const [params, setParams] = useSearchParams();
  const [dialog, setDialog] = useState<'import' | 'export'>();
  const filters = readFilters(params);
  // A link to a group, a person or a tag is about everyone's notes.
  const view =
    (Object.keys(VIEWS) as View[]).find((name) => name === params.get('view')) ??
    (filters.layer || filters.author || filters.tag ? 'all' : 'mine');
  // Typing must not wait for a long list to be searched.
  const search = useDeferredValue(params.toString());

  useEffect(() => void engine.syncNow(), [engine]);
  useEffect(() => engine.watchGroups(), [engine]);
  const isPartial = useIsPartial();
  const { limit, pinned, showMore, pin } = useListWindow(search);
  const notebook = useNotebook(search, view, limit, pinned);
  const { notes, counts, lost } = notebook;
  const isDone = notebook.isDone || view === 'bin';
  const selection = useSelection(search);
  const [isSelecting, setSelecting] = useState(false);
  const selectButton = useRef<HTMLButtonElement>(null);
  const { due } = useCardsDue();
  usePlace(notes.length > 0);

  const show = (next: URLSearchParams): void => setParams(next, { replace: true, state: visitState() });

  function setParam(name: string, value: string): void {
    const next = new URLSearchParams(params);
    next.set('view', view);
    if (value) next.set(name, value);
    else next.delete(name);
    show(next);
  }

  function toggleSelecting(): void {
    selection.choose([]);
    setSelecting(!isSelecting);
    selectButton.current?.focus({ preventScroll: true });
  }

  const actions = (
    <>
      <Link href="/revision" className="button">
        <GalleryVerticalEnd size={18} aria-hidden /> {t('Revision')}{' '}
        {due > 0 && <span className="badge action">{formatNumber(due)}</span>}
      </Link>
      <Button look="quiet" icon={Upload} onClick={() => setDialog('import')}>
        {t('Import')}
      </Button>
      <Button
        look="quiet"
        icon={Download}
        disabled={!isDone || counts[view] === 0}
        onClick={() => setDialog('export')}
      >
        {t('Export')}
      </Button>
    </>
  );
  return (
    <Screen title={t('Notebook')} width="medium" actions={actions}>
      <FilterBar tags={notebook.tags} filters={filters} onChange={setParam} />
      <div className="row notebook-tools">
        <div className="row views" role="group" aria-label={t('Show')} aria-busy={!notebook.isDone}>
          {(Object.keys(VIEWS) as View[]).map((name) => (
            <Button
              key={name}
              look="quiet"
              aria-pressed={name === view}
              onClick={() => setParam('view', name)}
            >
              {t(VIEWS[name].label)}{' '}
              <span className="view-count">
                {formatNumber(counts[name === 'mine' ? 'own' : name])}
                {notebook.isCounting && name !== 'bin' && '…'}
              </span>
            </Button>
          ))}
        </div>
        <Swatches
          labelFor={(color) => t('Show only {color}', { color })}
          value={COLORS.find((color) => color === filters.color)}
          onPick={(color) => setParam('color', color === filters.color ? '' : color)}
        />
        <Button
          ref={selectButton}
          look="quiet"
          icon={ListChecks}
          aria-expanded={isSelecting}
          onClick={toggleSelecting}
        >
          {t('Select')}
        </Button>
      </div>
      {isSelecting && (
        <BulkBar
          selection={selection}
          isBin={view === 'bin'}
          all={notebook.entries}
          onDone={toggleSelecting}
        />
      )}
      {isPartial && view !== 'bin' && (
        <Notice>{t('Some notes by other people may not be on this device yet.')}</Notice>
      )}
      {notebook.error !== undefined && <Notice warning>{messageOf(notebook.error)}</Notice>}
      {view === 'lost' && <CheckProgress lost={lost} />}
      {view === 'bin' && <EmptyBin entries={notebook.bin} />}
      <NotebookList
        notes={notes}
        total={counts[view]}
        onMore={showMore}
        onEdit={pin}
        isUnseen={notebook.isUnseen}
        lost={lost}
        selection={isSelecting ? selection : undefined}
      />
      {notes.length + counts[view] === 0 &&
        isDone &&
        (notebook.isFilteredOut ? (
          <EmptyState
            icon={SearchX}
            title={t('No note matches')}
            action={
              <Button onClick={() => show(new URLSearchParams({ view }))}>{t('Clear the filters')}</Button>
            }
          />
        ) : (
          <EmptyState
            icon={view === 'bin' ? Trash2 : NotebookPen}
            title={t(VIEWS[counts.all === 0 && view === 'mine' ? 'all' : view].title)}
            action={
              view === 'mine' &&
              counts.all > 0 && (
                <Button onClick={() => setParam('view', 'all')}>{t('Show everyone’s notes')}</Button>
              )
            }
          >
            {t(VIEWS[view].hint)}
          </EmptyState>
        ))}
      {dialog === 'import' && <ImportDialog onClose={() => setDialog(undefined)} />}
      {dialog === 'export' && (
        <ExportDialog count={counts[view]} entries={notebook.entries} onClose={() => setDialog(undefined)} />
      )}
    </Screen>
  );
}
