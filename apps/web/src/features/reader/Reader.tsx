import './reader.css';
import type { Target } from '@postil/annotations';
import { isFocusLost, moveFocus } from '@postil/reader-frame';
import {
  ArrowLeft,
  ArrowRight,
  Compass,
  House,
  ListTree,
  MessageCircleQuestion,
  MessageSquareText,
  PenLine,
  Search,
  Shuffle,
  TextCursor,
  Type,
  Undo2,
  Volume2,
} from 'lucide-react';
import { lazy, type ReactNode, Suspense, useEffect, useEffectEvent, useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import { followLink, type ReaderAddress, readerHref } from '../../data/addresses/reader-address';
import { useReading } from '../../data/archives/archive-in-reader';
import { editionsOf, useEditions } from '../../data/archives/catalog';
import type { OpenArchive } from '../../data/archives/open-archive';
import { takeNext, useUndoScope } from '../../data/notes/undo';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { formatNumber } from '../../i18n/format';
import { isNarrow } from '../../lib/use-narrow';
import { Brand } from '../../ui/Brand';
import { SkipButton } from '../../ui/Button';
import { useCommands } from '../../ui/commands';
import { announce } from '../../ui/notify';
import { PaletteButton } from '../../ui/PaletteButton';
import { useDocumentTitle } from '../../ui/Screen';
import type { ReaderAddons } from './addons';
import { loadMarginCode, useMarginCode } from './annotating/margin-code';
import { NotesPanel } from './annotating/NotesPanel';
import { SelectionToolbar } from './annotating/SelectionToolbar';
import { useMargin } from './annotating/use-margin';
import { ArticleLinks } from './ArticleLinks';
import { goToRandom } from './ArticleState';
import { ArticleView } from './ArticleView';
import { PageTurner } from './books/PageTurner';
import { useBook } from './books/use-book';
import { useReadAhead } from './books/use-read-ahead';
import { useMarkOnFirstPage } from './editions/use-note-places';
import { Finder } from './find/find-state';
import { FindBar, FindButton } from './find/FindBar';
import { LinkPreviewCard } from './navigation/LinkPreviewCard';
import { Navigation, stepHistory } from './navigation/Navigation';
import { Outline } from './Outline';
import { PrintButton, Printing } from './print/Printing';
import { ReadAloud, useReadAloud } from './read-aloud/ReadAloud';
import { ReaderTools, type Tool } from './ReaderTools';
import { useScripts } from './scripts/use-scripts';
import { TitleSearch } from './TitleSearch';
import { useAnnotatedPage } from './use-annotated-page';
import { useArticle } from './use-article';
import { useFrame, useFrameEvent } from './use-frame';
import { useRecordVisit } from './use-record-visit';
import { useShortcuts } from './use-shortcuts';
import { WatchWork } from './WatchWork';

const AppearanceDialog = lazy(async () => ({
  default: (await import('../../ui/AppearanceDialog')).AppearanceDialog,
}));
const EditionNotice = lazy(async () => ({
  default: (await import('./editions/EditionNotice')).EditionNotice,
}));
const InkToolbar = lazy(async () => ({ default: (await import('./annotating/InkToolbar')).InkToolbar }));
const PdfBar = lazy(async () => ({ default: (await import('./PdfBar')).PdfBar }));
const VideoPane = lazy(async () => ({ default: (await import('./video/VideoPane')).VideoPane }));
const MissingNote = lazy(async () => ({ default: (await import('./annotating/MissingNote')).MissingNote }));
const BlankPage = lazy(async () => ({ default: (await import('./scripts/PageAdvice')).BlankPage }));
const ScriptsNotice = lazy(async () => ({ default: (await import('./scripts/PageAdvice')).ScriptsNotice }));

const hasRoomForMargin = (): boolean => !isNarrow();
const hasRoomForOutline = (): boolean => matchMedia('(min-width: 1250px)').matches;
/** The outline, a video, its transcript and the margin. */
const hasRoomForAll = (): boolean => matchMedia('(min-width: 1500px)').matches;

/** Whether a panel is open. A shelf or an application has no use for one until it is asked for, and leaves the choice for pages alone. */
function usePanel(hasRoom: () => boolean, isShelf: boolean): [boolean, (open: boolean) => void] {
  const [onPages, onShelf] = [useState(hasRoom), useState(false)];
  return isShelf ? onShelf : onPages;
}

interface ReaderProps {
  archive: OpenArchive;
  address: Required<ReaderAddress>;
  addons: ReaderAddons;
}

export function Reader({ archive, address, addons }: ReaderProps): ReactNode {
  const profile = useProfile();
  const { undo } = profile;
  const container = useRef<HTMLDivElement>(null);
  const search = useRef<HTMLInputElement>(null);
  const frame = useFrame(container);
  const scripts = useScripts(frame, archive, address.path || archive.summary.mainPath);
  const article = useArticle(frame, archive, address, scripts.areWanted);
  const info = article.value ?? undefined;
  const isShelf = info?.document?.kind === 'shelf';
  const isApplication = !!info?.scriptsRunning && !!info.needsScripts;
  // It lasts while the next page loads, so that the panels hold still from one video to the next.
  const [isVideo, setIsVideo] = useState(false);
  if (article.value !== undefined && isVideo !== !!info?.document?.hasPlayer) setIsVideo(!isVideo);
  const [wantsNotes, setWantsNotes] = usePanel(hasRoomForMargin, isShelf);
  // The conversation and the notes take turns in the margin.
  const [asking, askAbout] = useState<{ selection?: Target }>();
  const isAsking = asking !== undefined;
  const notesOpen = wantsNotes && !isAsking;
  const setAsking = (open: boolean): void => askAbout(open ? {} : undefined);
  const setNotesOpen = (open: boolean): void => {
    if (open) setAsking(false);
    setWantsNotes(open);
  };
  const [outlineOpen, setOutlineOpen] = usePanel(
    hasRoomForOutline,
    isShelf || isApplication || (isVideo && !hasRoomForAll()),
  );
  const [navigationOpen, setNavigationOpen] = usePanel(hasRoomForMargin, isShelf || isApplication);
  const [drawing, setDrawing] = useState(false);
  const [adjusting, setAdjusting] = useState(false);
  const [printing, setPrinting] = useState(false);
  const [finder] = useState(() => new Finder());
  const [spotlight, setSpotlight] = useState<Target>();
  const page = useAnnotatedPage(frame, archive, info, {
    markToShow: address.mark,
    spotlight,
    onFocus: () => setNotesOpen(true),
  });
  const aloud = useReadAloud(page);
  const book = useBook(archive, article.value);
  const canAnnotate = page && !info?.scriptsRunning && !isShelf;
  const margin = useMargin(page, address.person);
  const noteCount = page?.listed.length ?? 0;
  const shownCount = [...(margin.isFiltered ? [margin.count] : []), noteCount]
    .map((each) => formatNumber(each))
    .join('/');
  const { parts } = useMarginCode(noteCount > 0);
  const { work } = archive.summary;

  useReadAhead(archive, info, book);
  useRecordVisit(frame, archive, info);
  useDocumentTitle(info?.title ?? archive.summary.title);
  useReading(archive);
  useEditions();
  useMarkOnFirstPage(archive, address);
  useUndoScope(page?.target);
  useFrameEvent(frame, 'onSelection', (selection) => selection && loadMarginCode());
  const showPersonsNotes = useEffectEvent(() => setNotesOpen(true));
  useEffect(() => void (address.person && showPersonsNotes()), [address.person]);
  useShortcuts(frame, {
    '/': () => search.current?.focus(),
    s: () => frame?.view.startKeyboardSelection(),
    'ctrl+z': () => takeNext(profile, 'undo'),
    'ctrl+shift+z': () => takeNext(profile, 'redo'),
    'ctrl+y': () => takeNext(profile, 'redo'),
  });
  // What had the focus may be gone, and the arrow keys should scroll the new article.
  useEffect(() => {
    if (info && isFocusLost()) frame?.view.focus();
  }, [frame, info]);
  // No page loads, and the focus may land far from the title.
  useEffect(() => info && announce(t('Opened {title}', { title: info.title })), [info]);

  const toArticle = (): void => frame?.view.focus();
  function toNotes(): void {
    flushSync(() => setNotesOpen(true));
    moveFocus(() => document.querySelector<HTMLElement>('.notes-panel'));
  }
  function toOutline(): void {
    flushSync(() => setOutlineOpen(true));
    moveFocus(() => document.querySelector<HTMLElement>('.outline a'));
  }
  function toggleNavigation(): void {
    const isCovered = notesOpen && !hasRoomForMargin();
    if (isCovered) setNotesOpen(false);
    setNavigationOpen(isCovered || !navigationOpen);
  }
  const closing = (setOpen: (open: boolean) => void) => (): void => {
    flushSync(() => setOpen(false));
    toArticle();
  };
  useCommands(() => [
    { label: t('Search titles'), icon: Search, keys: '/', run: () => search.current?.focus() },
    { label: t('Outline'), icon: ListTree, run: toOutline },
    { label: t('Notes on this page'), icon: MessageSquareText, run: toNotes },
    { label: t('Ask the archive'), icon: MessageCircleQuestion, run: () => setAsking(true) },
    canAnnotate && { label: t('Read aloud'), icon: Volume2, run: aloud.readPage },
    canAnnotate && { label: t('Draw'), icon: PenLine, run: () => setDrawing(true) },
    canAnnotate && {
      label: t('Select with the arrow keys and Shift'),
      icon: TextCursor,
      keys: 'S',
      run: () => frame?.view.startKeyboardSelection(),
    },
    undo.next('undo') && {
      label: t('Undo'),
      icon: Undo2,
      keys: 'Ctrl+Z',
      run: () => takeNext(profile, 'undo'),
    },
    { label: t('Main page'), icon: House, href: readerHref({ archive: archive.summary.name }) },
    { label: t('Random article'), icon: Shuffle, run: () => goToRandom(archive) },
  ]);

  const directional = { className: 'directional-icon' };
  const tools: Tool[] = [
    { label: t('Back'), icon: ArrowLeft, isMain: true, ...directional, run: () => stepHistory(-1) },
    { label: t('Forward'), icon: ArrowRight, ...directional, run: () => stepHistory(1) },
    { label: t('Ways to move'), icon: Compass, 'aria-expanded': navigationOpen, run: toggleNavigation },
    {
      label: t('Outline'),
      icon: ListTree,
      isMain: true,
      'aria-expanded': outlineOpen,
      run: () => (outlineOpen ? setOutlineOpen(false) : toOutline()),
    },
    { label: t('Text size and theme'), icon: Type, run: () => setAdjusting(true) },
    {
      label: t('Draw'),
      icon: PenLine,
      'aria-pressed': drawing,
      disabled: !canAnnotate,
      run: () => setDrawing(!drawing),
    },
    {
      label: t('Ask'),
      icon: MessageCircleQuestion,
      isMain: true,
      'aria-expanded': isAsking,
      run: () => setAsking(!isAsking),
    },
    {
      label: t('Notes'),
      icon: MessageSquareText,
      isMain: true,
      'aria-label': t('Notes'),
      'aria-description': t('{count, plural, one {# note} other {# notes}}', { count: noteCount }),
      'aria-expanded': notesOpen,
      children: noteCount > 0 && <span className="note-count" data-count={shownCount} />,
      run: () => (notesOpen ? setNotesOpen(false) : toNotes()),
    },
  ];

  return (
    <div className="reader">
      <WatchWork work={work} article={info} />
      <header className="top-bar">
        <SkipButton label={t('Skip to the article')} onClick={toArticle} />
        <SkipButton label={t('Skip to the notes')} onClick={toNotes} />
        <Brand compact />
        <TitleSearch archive={archive} inputRef={search} />
        <FindButton finder={finder} disabled={!info} />
        <PrintButton article={info} onClick={() => setPrinting(true)} />
        <ReaderTools tools={tools} />
        <PaletteButton className="wide-only" />
        <addons.Status />
      </header>
      <Outline
        frame={frame}
        archive={archive}
        article={info}
        page={page}
        book={book}
        path={address.path}
        open={outlineOpen}
        onReadAloud={canAnnotate ? aloud.readPage : undefined}
        onPrint={() => setPrinting(true)}
        onPicked={() => setOutlineOpen(hasRoomForOutline())}
        onClose={closing(setOutlineOpen)}
      />
      <main className="article-pane" data-video={isVideo || undefined}>
        <Suspense>{addons.AboveArticle && <addons.AboveArticle page={page} />}</Suspense>
        <Suspense>
          {editionsOf(work).length > 1 && <EditionNotice summary={archive.summary} address={address} />}
        </Suspense>
        <FindBar
          finder={finder}
          frame={frame}
          archive={archive}
          article={info}
          address={address}
          onTurn={(path) => followLink({ archive: address.archive, path })}
        />
        <Suspense>{page && address.mark && <MissingNote key={address.mark} address={address} />}</Suspense>
        <Suspense>
          {info?.hasScripts &&
            !info.isBlank &&
            (info.needsScripts || scripts.areWanted || scripts.trouble) && (
              <ScriptsNotice archive={archive} article={info} scripts={scripts} />
            )}
        </Suspense>
        <Suspense>{page?.pdf && <PdfBar key={page.target.path} page={page} isDrawing={drawing} />}</Suspense>
        <Suspense>
          {canAnnotate && drawing && <InkToolbar page={page} onDone={closing(setDrawing)} />}
        </Suspense>
        <ReadAloud
          archive={archive}
          target={aloud.target}
          transcript={aloud.transcript}
          onSpotlight={setSpotlight}
          onDone={aloud.stop}
        />
        <div className="article-beside">
          <Suspense>
            {page && isVideo && (
              <VideoPane
                key={`${archive.archiveId} ${page.target.path}`}
                page={page}
                groups={margin.groups}
                address={address}
              />
            )}
          </Suspense>
          <div className="article-stage">
            <ArticleView
              container={container}
              frame={frame}
              address={address}
              archive={archive}
              article={article}
            />
            <Suspense>
              {info?.isBlank && <BlankPage archive={archive} article={info} scripts={scripts} />}
            </Suspense>
            {canAnnotate && parts && <parts.StuckStrip page={page} groups={margin.groups} />}
            {canAnnotate && (
              <SelectionToolbar
                key={page.target.path}
                page={page}
                onAsk={(selection) => askAbout({ selection })}
                onReadAloud={aloud.readPassage}
              />
            )}
            {canAnnotate && <LinkPreviewCard key={`preview ${page.target.path}`} page={page} />}
          </div>
        </div>
        {book && (
          <PageTurner
            frame={frame}
            book={book}
            path={address.path}
            onTurn={(path) => followLink({ archive: address.archive, path })}
          />
        )}
        <Navigation frame={frame} article={info} page={page} showButtons={navigationOpen} />
      </main>
      {notesOpen && <NotesPanel page={page} margin={margin} onClose={closing(setNotesOpen)} />}
      <Suspense fallback={<div className="ask-panel" />}>
        {asking && (
          <addons.AskPanel
            archive={archive}
            page={page}
            selection={asking.selection}
            onClearSelection={() => setAsking(true)}
            onSpotlight={setSpotlight}
            onClose={closing(setAsking)}
          />
        )}
      </Suspense>
      <addons.PageCommands page={page?.target} />
      <Printing
        frame={frame}
        archive={archive}
        article={info}
        page={page}
        isOpen={printing}
        setOpen={setPrinting}
      />
      <ArticleLinks frame={frame} address={address} />
      <Suspense>
        {adjusting && (
          <AppearanceDialog
            scripts={info?.hasScripts ? { running: scripts.areWanted, set: scripts.want } : undefined}
            onClose={() => setAdjusting(false)}
          />
        )}
      </Suspense>
    </div>
  );
}
