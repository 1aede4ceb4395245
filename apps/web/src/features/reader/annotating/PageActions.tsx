import { COMMONS } from '@postil/sync-protocol';
import { Bookmark, BookmarkCheck, FilePlus2, Layers, UsersRound } from 'lucide-react';
import { lazy, type ReactNode, Suspense, useState } from 'react';
import { addAnnotation, removeBookmarks } from '../../../data/notes/actions';
import { setSwitch, useWritingLayer } from '../../../data/notes/layer-choices';
import { privateLayer } from '../../../data/notes/layers';
import { useProfile } from '../../../data/session/profile';
import { t } from '../../../i18n';
import { useStore } from '../../../lib/store';
import { Button } from '../../../ui/Button';
import { pdfPageNamed } from '../page-labels';
import { ToolButton } from '../ToolButton';
import type { AnnotatedPage } from '../use-annotated-page';
import { writingIn } from './WritingIn';

const LayersDialog = lazy(async () => ({ default: (await import('./LayersDialog')).LayersDialog }));

/** Icons in the panel's heading, or with `onDone` the rows of a menu. */
export function PageActions({ page, onDone }: { page: AnnotatedPage; onDone?(): void }): ReactNode {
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
  const doing = (act: () => void): { isLabelled: boolean; onClick(): void } => ({
    isLabelled: onDone !== undefined,
    onClick() {
      onDone?.();
      act();
    },
  });
  return (
    <>
      <ToolButton
        icon={bookmarks.length > 0 ? BookmarkCheck : Bookmark}
        label={t('Bookmark this page')}
        aria-pressed={bookmarks.length > 0}
        {...doing(toggleBookmark)}
      />
      <ToolButton icon={FilePlus2} label={t('Note on the whole page')} {...doing(() => addNote())} />
      {!layer.isPrivate && (
        <ToolButton
          icon={UsersRound}
          label={t('Group note on the whole page')}
          {...doing(() => addNote(COMMONS))}
        />
      )}
    </>
  );
}

export function LayerButton({ work, onDone }: { work: string; onDone?(): void }): ReactNode {
  const layer = useWritingLayer(work);
  const [open, setOpen] = useState(false);
  function close(): void {
    setOpen(false);
    onDone?.();
  }
  return (
    <>
      <Button icon={Layers} className="layer-button" onClick={() => setOpen(true)}>
        <span className="one-line">{writingIn(layer)}</span>
      </Button>
      <Suspense>{open && <LayersDialog work={work} onClose={close} />}</Suspense>
    </>
  );
}
