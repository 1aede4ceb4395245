import './reader.css';
import { ArrowLeft, ArrowRight, ListTree, MessageSquareText, PenLine, Type } from 'lucide-react';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { rememberEdition } from '../archives/catalog';
import type { OpenArchive } from '../archives/open-archive';
import { NotesPanel } from '../notes/NotesPanel';
import { useProfile } from '../session/profile';
import { AccountLink, Brand, useDocumentTitle } from '../shell/Screen';
import { SyncStatus } from '../shell/SyncStatus';
import { Button, IconButton } from '../ui/Button';
import { Notice } from '../ui/Notice';
import { AppearanceDialog } from './AppearanceDialog';
import { ArticleLinks } from './ArticleLinks';
import { ArticleState } from './ArticleState';
import { InkToolbar } from './InkToolbar';
import { Outline } from './Outline';
import type { ReaderAddress } from './reader-address';
import { SelectionToolbar } from './SelectionToolbar';
import { TitleSearch } from './TitleSearch';
import { useAnnotatedPage } from './use-annotated-page';
import { useArticle } from './use-article';
import { useFrame } from './use-frame';
import { useShortcuts } from './use-shortcuts';

const hasRoomForMargin = (): boolean => matchMedia('(min-width: 800px)').matches;
const hasRoomForOutline = (): boolean => matchMedia('(min-width: 1250px)').matches;

export function Reader({
  archive,
  address,
}: {
  archive: OpenArchive;
  address: Required<ReaderAddress>;
}): ReactNode {
  const { engine, undo } = useProfile();
  const container = useRef<HTMLDivElement>(null);
  const search = useRef<HTMLInputElement>(null);
  const [notesOpen, setNotesOpen] = useState(hasRoomForMargin);
  const [outlineOpen, setOutlineOpen] = useState(hasRoomForOutline);
  const [drawing, setDrawing] = useState(false);
  const [adjusting, setAdjusting] = useState(false);
  const [runScripts, setRunScripts] = useState(false);

  const frame = useFrame(container);
  const article = useArticle(frame, archive, address, runScripts);
  const info = article.value ?? undefined;
  const page = useAnnotatedPage(frame, archive, info, address.mark, () => setNotesOpen(true));
  const canAnnotate = page && !info?.scriptsRunning;
  const { work } = archive.summary;

  useDocumentTitle(info?.title ?? archive.summary.title);
  useEffect(() => engine.watch(work, info && { path: info.path, title: info.title }), [engine, work, info]);
  useEffect(() => rememberEdition(archive.summary), [archive]);
  useEffect(() => () => engine.watch(undefined), [engine]);
  useShortcuts(frame, {
    '/': () => search.current?.focus(),
    s: () => frame?.view.startKeyboardSelection(),
    'ctrl+z': () => undo.undo(),
    'ctrl+shift+z': () => undo.redo(),
    'ctrl+y': () => undo.redo(),
  });

  return (
    <div className="reader">
      <header className="top-bar">
        <Brand compact />
        <TitleSearch archive={archive} inputRef={search} />
        <nav className="reader-tools" aria-label="Reading tools">
          <IconButton icon={ArrowLeft} label="Back" onClick={() => history.back()} />
          <IconButton icon={ArrowRight} label="Forward" onClick={() => history.forward()} />
          <IconButton
            icon={ListTree}
            label="Outline"
            aria-expanded={outlineOpen}
            onClick={() => setOutlineOpen(!outlineOpen)}
          />
          <IconButton icon={Type} label="Text size and theme" onClick={() => setAdjusting(true)} />
          <IconButton
            icon={PenLine}
            label="Draw"
            aria-pressed={drawing}
            disabled={!canAnnotate}
            onClick={() => setDrawing(!drawing)}
          />
          <IconButton
            icon={MessageSquareText}
            label="Notes"
            aria-expanded={notesOpen}
            onClick={() => setNotesOpen(!notesOpen)}
          >
            {page && page.listed.length > 0 && <span className="note-count">{page.listed.length}</span>}
          </IconButton>
        </nav>
        <SyncStatus />
        <AccountLink className="wide-only" />
      </header>
      <Outline
        frame={frame}
        archive={archive}
        article={info}
        open={outlineOpen}
        onPicked={() => setOutlineOpen(hasRoomForOutline())}
        onClose={() => setOutlineOpen(false)}
      />
      <main className="article-pane">
        {runScripts && info?.hasScripts && (
          <Notice action={<Button onClick={() => setRunScripts(false)}>Turn scripts off</Button>}>
            {info.scriptsRunning
              ? 'This page’s scripts are running. Turn them off to see and make notes.'
              : 'Scripts cannot run safely here: they need the server, and a recent browser.'}
          </Notice>
        )}
        {canAnnotate && drawing && <InkToolbar page={page} onDone={() => setDrawing(false)} />}
        <div className="article-stage">
          <div ref={container} className="article-frame" inert={!info} />
          <ArticleState archive={archive} path={address.path} article={article} />
          {canAnnotate && <SelectionToolbar key={page.target.path} page={page} />}
        </div>
      </main>
      {notesOpen && <NotesPanel page={page} onClose={() => setNotesOpen(false)} />}
      <ArticleLinks frame={frame} address={address} />
      {adjusting && (
        <AppearanceDialog
          scripts={info?.hasScripts ? { running: runScripts, set: setRunScripts } : undefined}
          onClose={() => setAdjusting(false)}
        />
      )}
    </div>
  );
}
