import './notebook.css';
import { Download, NotebookPen, SearchX, Trash2, Upload } from 'lucide-react';
import { type ReactNode, useDeferredValue, useEffect, useState } from 'react';
import { useSearchParams } from 'wouter';
import { useIsPartial } from '../../data/notes/use-others';
import { useProfile } from '../../data/session/profile';
import { msg, t } from '../../i18n';
import { formatNumber } from '../../i18n/format';
import { useStore } from '../../lib/store';
import { Button } from '../../ui/Button';
import { EmptyState } from '../../ui/EmptyState';
import { Notice } from '../../ui/Notice';
import { Screen } from '../../ui/Screen';
import { messageOf } from '../../ui/use-task';
import { EmptyBin } from './EmptyBin';
import { ExportDialog, ImportDialog } from './FileDialogs';
import { FilterBar } from './FilterBar';
import { readFilters } from './filters';
import { NotebookList } from './NotebookList';
import { useListWindow } from './use-list-window';
import { useNotebook, type View } from './use-notebook';

const VIEWS = {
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

export function NotebookScreen(): ReactNode {
  const { engine } = useProfile();
  const [params, setParams] = useSearchParams();
  const [dialog, setDialog] = useState<'import' | 'export'>();
  const view = (Object.keys(VIEWS) as View[]).find((name) => name === params.get('view')) ?? 'all';
  // Typing must not wait for a long list to be searched.
  const search = useDeferredValue(params.toString());

  useEffect(() => void engine.syncNow(), [engine]);
  useEffect(() => engine.watchGroups(), [engine]);
  const isPartial = useIsPartial();
  const { limit, pinned, showMore, pin } = useListWindow(search);
  const notebook = useNotebook(search, view, limit, pinned);
  const { notes, counts, lost } = notebook;
  const { pagesLeft, pagesOutOfReach } = useStore(lost.progress);
  const isDone = notebook.isDone || view === 'bin';

  function setParam(name: string, value: string): void {
    const next = new URLSearchParams(params);
    if (value) next.set(name, value);
    else next.delete(name);
    setParams(next, { replace: true });
  }

  const actions = (
    <>
      <Button icon={Upload} onClick={() => setDialog('import')}>
        {t('Import')}
      </Button>
      <Button icon={Download} disabled={!isDone || counts[view] === 0} onClick={() => setDialog('export')}>
        {t('Export')}
      </Button>
    </>
  );
  return (
    <Screen title={t('Notebook')} width="medium" actions={actions}>
      <FilterBar tags={notebook.tags} filters={readFilters(params)} onChange={setParam} />
      <div className="row views" role="group" aria-label={t('Show')} aria-busy={!notebook.isDone}>
        {(Object.keys(VIEWS) as View[]).map((name) => (
          <Button
            key={name}
            look="quiet"
            aria-pressed={name === view}
            onClick={() => setParam('view', name === 'all' ? '' : name)}
          >
            {t(VIEWS[name].label)}{' '}
            <span className="view-count">
              {formatNumber(counts[name])}
              {notebook.isCounting && name !== 'bin' && '…'}
            </span>
          </Button>
        ))}
      </div>
      {isPartial && view !== 'bin' && (
        <Notice>{t('Some notes by other people may not be on this device yet.')}</Notice>
      )}
      {notebook.error !== undefined && <Notice warning>{messageOf(notebook.error)}</Notice>}
      {view === 'lost' && pagesLeft > 0 && (
        <Notice>
          {t('{count, plural, one {Checking # more page…} other {Checking # more pages…}}', {
            count: pagesLeft,
          })}
        </Notice>
      )}
      {view === 'lost' && pagesOutOfReach > 0 && (
        <Notice warning>
          {t(
            '{count, plural, one {# page} other {# pages}} cannot be checked until the server can be reached.',
            { count: pagesOutOfReach },
          )}
        </Notice>
      )}
      {view === 'bin' && <EmptyBin entries={notebook.bin} />}
      <NotebookList
        notes={notes}
        total={counts[view]}
        onMore={showMore}
        onEdit={pin}
        isUnseen={notebook.isUnseen}
        isLost={lost.isLost}
      />
      {notes.length + counts[view] === 0 &&
        isDone &&
        (notebook.isFilteredOut ? (
          <EmptyState
            icon={SearchX}
            title={t('No note matches')}
            action={
              <Button onClick={() => setParams({}, { replace: true })}>{t('Clear the filters')}</Button>
            }
          />
        ) : (
          <EmptyState icon={view === 'bin' ? Trash2 : NotebookPen} title={t(VIEWS[view].title)}>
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
