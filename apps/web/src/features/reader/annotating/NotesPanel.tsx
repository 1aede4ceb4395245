import './margin.css';
import { COMMONS } from '@postil/sync-protocol';
import { Bookmark, BookmarkCheck, FilePlus2, Highlighter, Layers, UsersRound, X } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { addAnnotation, removeBookmarks } from '../../../data/notes/actions';
import { setSwitch, useWritingLayer } from '../../../data/notes/layer-choices';
import { privateLayer } from '../../../data/notes/layers';
import { useProfile } from '../../../data/session/profile';
import { t } from '../../../i18n';
import { useStore } from '../../../lib/store';
import { Button, IconButton } from '../../../ui/Button';
import { EmptyState } from '../../../ui/EmptyState';
import { pdfPageNamed } from '../page-labels';
import { SPOTLIGHT_MARK } from '../spotlight';
import type { AnnotatedPage } from '../use-annotated-page';
import { LayersDialog } from './LayersDialog';
import { MarginList } from './MarginList';
import { WhoIsHere } from './WhoIsHere';
import { writingIn } from './WritingIn';

/** A margin on a desktop, and a sheet on a phone. */
export function NotesPanel({
  page,
  onClose,
}: {
  page: AnnotatedPage | undefined;
  onClose(): void;
}): ReactNode {
  return (
    <aside className="notes-panel" tabIndex={-1} aria-label={t('Notes')}>
      <div className="row panel-heading">
        <h2 className="grow">{t('Notes')}</h2>
        {page && <PageActions page={page} />}
        <IconButton
          icon={X}
          label={t('Close the notes')}
          onClick={() => {
            page?.setFocus(undefined);
            onClose();
          }}
        />
      </div>
      {page && (
        <>
          <LayerButton work={page.target.work} />
          <WhoIsHere page={page} />
          {page.listed.length > 0 ? (
            <MarginList key={page.target.path} page={page} />
          ) : (
            <EmptyState
              icon={Highlighter}
              title={
                [...page.placements.keys()].some((id) => id !== SPOTLIGHT_MARK)
                  ? t('Only drawings here so far')
                  : t('No notes here yet')
              }
            >
              {t('Select some text to highlight it, or to write or speak about it.')}
            </EmptyState>
          )}
        </>
      )}
    </aside>
  );
}

function PageActions({ page }: { page: AnnotatedPage }): ReactNode {
  const profile = useProfile();
  const { workspace } = profile;
  // In a PDF, "this page" is the one on view.
  const { page: onView } = useStore(page.frame.pdfPage);
  const target = { ...page.target, ...pdfPageNamed(page, onView) };
  const layer = useWritingLayer(target.work);
  const bookmarks = page.listed
    .filter(({ place }) => !page.pdf || place.page === onView)
    .map(({ entry }) => entry)
    .filter(({ annotation, layer }) => annotation.kind === 'bookmark' && layer.isPrivate);
  const addNote = (sidecar?: string): void =>
    page.setFocus({
      markId: addAnnotation(profile, layer, { kind: 'page-note', target }, sidecar).key,
      editing: true,
    });
  function toggleBookmark(): void {
    if (bookmarks.length > 0) return removeBookmarks(profile, bookmarks);
    const own = privateLayer(profile, target.work);
    // Or the bookmark would not show, and each press would add another.
    setSwitch(workspace, own.key, true);
    addAnnotation(profile, own, { kind: 'bookmark', target, color: 'orange' });
  }
  return (
    <>
      <IconButton
        icon={bookmarks.length > 0 ? BookmarkCheck : Bookmark}
        label={t('Bookmark this page')}
        aria-pressed={bookmarks.length > 0}
        onClick={toggleBookmark}
      />
      <IconButton icon={FilePlus2} label={t('Note on the whole page')} onClick={() => addNote()} />
      {!layer.isPrivate && (
        <IconButton
          icon={UsersRound}
          label={t('Group note on the whole page')}
          onClick={() => addNote(COMMONS)}
        />
      )}
    </>
  );
}

function LayerButton({ work }: { work: string }): ReactNode {
  const layer = useWritingLayer(work);
  const [open, setOpen] = useState(false);
  return (
    <>
      <Button icon={Layers} className="layer-button" onClick={() => setOpen(true)}>
        <span className="one-line">{writingIn(layer)}</span>
      </Button>
      {open && <LayersDialog work={work} onClose={() => setOpen(false)} />}
    </>
  );
}
