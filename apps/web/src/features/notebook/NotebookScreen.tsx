import './notebook.css';
import type { Folded } from '@postil/annotations';
import type { Entry } from '@postil/sync-client';
import { Download, NotebookPen, SearchX, Trash2, Upload } from 'lucide-react';
import { type ReactNode, useDeferredValue, useEffect, useMemo, useState } from 'react';
import { useSearchParams } from 'wouter';
import { useLibrary } from '../../data/archives/catalog';
import { binnedEntries, readableEntries } from '../../data/notes/entries';
import { useProfile, useWorkspace, type WorkspaceView } from '../../data/session/profile';
import { msg, t } from '../../i18n';
import { formatNumber } from '../../i18n/format';
import { Button } from '../../ui/Button';
import { EmptyState } from '../../ui/EmptyState';
import { Notice } from '../../ui/Notice';
import { Screen } from '../../ui/Screen';
import { EmptyBin } from './EmptyBin';
import { ExportDialog, ImportDialog } from './FileDialogs';
import { FilterBar } from './FilterBar';
import { applyFilters, inReadingOrder, readFilters } from './filters';
import { NotebookList } from './NotebookList';
import { useEdited } from './use-edited';
import { useLost } from './use-lost';
import { useUnseen } from './use-unseen';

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
type View = keyof typeof VIEWS;

const sortedEntries = (workspace: WorkspaceView): Entry[] => readableEntries(workspace).sort(inReadingOrder);

const sortedBin = (workspace: WorkspaceView): Folded<Entry>[] =>
  binnedEntries(workspace).sort(inReadingOrder);

export function NotebookScreen(): ReactNode {
  const { engine } = useProfile();
  const [params, setParams] = useSearchParams();
  const [dialog, setDialog] = useState<'import' | 'export'>();
  const view = (Object.keys(VIEWS) as View[]).find((name) => name === params.get('view')) ?? 'all';
  // Typing must not wait for a long list to be searched.
  const query = useDeferredValue(params.toString());

  useLibrary();
  useEffect(() => void engine.syncNow(), [engine]);
  const all = useWorkspace(sortedEntries);
  const bin = useWorkspace(sortedBin);
  const isUnseen = useUnseen(all);
  const { isLost, pagesLeft, pagesOutOfReach } = useLost(all);
  const [edited, onEdit] = useEdited(query);
  const byView = useMemo(() => {
    const filters = readFilters(new URLSearchParams(query));
    const found = new Set(applyFilters(all, filters));
    const matching = all.filter((entry) => found.has(entry) || edited.has(entry.key));
    return {
      all: matching,
      new: matching.filter(isUnseen),
      lost: matching.filter((entry) => isLost(entry) || (view === 'lost' && edited.has(entry.key))),
      bin: applyFilters(bin, filters),
    };
  }, [all, bin, query, view, edited, isUnseen, isLost]);
  const shown = byView[view];
  const filters = readFilters(params);

  const isFilteredOut = (): boolean =>
    view === 'bin' ? bin.length > 0 : all.some({ all: Boolean, new: isUnseen, lost: isLost }[view]);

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
      <Button icon={Download} disabled={shown.length === 0} onClick={() => setDialog('export')}>
        {t('Export')}
      </Button>
    </>
  );
  return (
    <Screen title={t('Notebook')} width="medium" actions={actions}>
      <FilterBar entries={all} filters={filters} onChange={setParam} />
      <div className="row views" role="group" aria-label={t('Show')}>
        {(Object.keys(VIEWS) as View[]).map((name) => (
          <Button
            key={name}
            look="quiet"
            aria-pressed={name === view}
            onClick={() => setParam('view', name === 'all' ? '' : name)}
          >
            {t(VIEWS[name].label)} <span className="view-count">{formatNumber(byView[name].length)}</span>
          </Button>
        ))}
      </div>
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
      {view === 'bin' && <EmptyBin entries={byView.bin} />}
      <NotebookList
        key={query}
        entries={shown}
        isUnseen={isUnseen}
        isLost={isLost}
        edited={edited}
        onEdit={onEdit}
      />
      {shown.length === 0 &&
        (isFilteredOut() ? (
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
      {dialog === 'export' && <ExportDialog entries={shown} onClose={() => setDialog(undefined)} />}
    </Screen>
  );
}
