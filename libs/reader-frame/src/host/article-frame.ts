import type { Quote, Span } from '@postil/anchoring';
import type {
  Appearance,
  ArticleFrame,
  ArticleInfo,
  ContentSource,
  FrameEvents,
  InkTool,
  Margin,
  Mark,
  OpenOptions,
  Passage,
  Resource,
  ShownFiles,
} from '../article-frame.types';
import type { FindRequest, FindResult } from '../find.types';
import type { Place, ToFrame } from '../messages';
import { PALETTES } from '../palette';
import { resolveReference } from '@postil/documents/core';
import { ArchiveFiles } from './archive-files';
import { ENGLISH } from './entry-page';
import { PageSession } from './page-session';
import { SandboxPool } from './sandbox-pool';

const MOST_REDIRECTS = 8;
/** A tab in the background paints nothing. */
const LONGEST_PAINT_MS = 100;

const nextPaint = (): Promise<undefined> =>
  new Promise((resolve) => {
    requestAnimationFrame(() => setTimeout(resolve));
    setTimeout(resolve, LONGEST_PAINT_MS);
  });

function placeOf({ position, fragment }: OpenOptions): Place | undefined {
  if (position !== undefined) return { position };
  return fragment ? { fragment } : undefined;
}

class SandboxedArticleFrame implements ArticleFrame {
  private readonly stage = document.createElement('div');
  private readonly pool = new SandboxPool(this.stage);
  private files?: ArchiveFiles;
  /** The old page stays in view until the new one is ready. Commands go to the newest. */
  private shown?: PageSession;
  private newest?: PageSession;
  /** Out of sight. Closing it takes long enough to wait until the new page is whole. */
  private replaced?: PageSession;
  private whole?: ShownFiles;
  private opening = 0;
  private marks?: Mark[];
  private inkTool: InkTool | null = null;
  private hasStylus = false;

  constructor(
    container: HTMLElement,
    private readonly events: FrameEvents,
    private appearance: Appearance,
  ) {
    this.stage.style.cssText = 'position:relative;width:100%;height:100%';
    this.setAppearance(appearance);
    container.append(this.stage);
  }

  prepare(source: ContentSource): void {
    this.closeReplaced();
    this.pool.prepare(this.filesOf(source));
  }

  shownFiles(): ShownFiles | undefined {
    return this.whole;
  }

  async open(source: ContentSource, entry: Resource, options: OpenOptions = {}): Promise<ArticleInfo> {
    const opening = ++this.opening;
    const files = this.filesOf(source);
    const unlessReplaced = async <T>(work: Promise<T>): Promise<T> => {
      const result = await work;
      if (opening !== this.opening) throw new DOMException('Another page was opened.', 'AbortError');
      return result;
    };
    this.marks = this.whole = undefined;
    files.forgetPictures();
    options = { ...options, fragment: options.fragment || entry.document?.fragment };
    try {
      for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
        const session = this.start(files, entry, options);
        const outcome = await unlessReplaced(session.outcome);
        if ('info' in outcome) {
          this.reveal(session, outcome.info.title, true);
          this.closeReplaced();
          this.whole = { entry, get: (path) => files.atHand(path) };
          return { ...outcome.info, fragment: options.fragment };
        }
        if ('unconfined' in outcome) {
          options = { ...options, runScripts: false };
          continue;
        }
        const { paths, fragment, outside } = resolveReference(outcome.redirect);
        const target = await unlessReplaced(files.read(paths));
        if (!target)
          throw new Error(`This page leads to ${outside ?? paths[0]}, which is not in the archive.`);
        [entry, options] = [target, { ...options, fragment: options.fragment || fragment }];
      }
      throw new Error('This page redirects in a loop.');
    } catch (error) {
      if (opening === this.opening) this.closePages();
      throw error;
    }
  }

  setAppearance(appearance: Appearance): void {
    this.appearance = appearance;
    this.stage.style.background = PALETTES[appearance.theme].page;
    this.send({ type: 'appearance', appearance });
  }

  setMarks(marks: Mark[]): void {
    this.marks = marks;
    this.newest?.setMarks(marks);
  }

  setActiveMark(id: string | null): void {
    this.send({ type: 'activeMark', id });
  }

  setMargin(margin: Margin): void {
    this.send({ type: 'margin', margin });
  }

  async headingsOver(positions: number[]): Promise<(string | null)[] | undefined> {
    return (await this.newest?.ask<'headings'>((id) => ({ type: 'headingsOver', id, positions })))
      ?.headingIds;
  }

  setInkTool(tool: InkTool | null): void {
    this.inkTool = tool;
    this.send({ type: 'inkTool', tool, hasStylus: this.hasStylus });
  }

  scrollTo(place: Place): void {
    this.send({ type: 'scrollTo', place });
  }

  showRoute(fragment: string): void {
    this.newest?.showRoute(fragment);
  }

  showTranscript(index?: number): void {
    this.send({ type: 'transcript', index });
  }

  showCue(span: Span, isJump: boolean): void {
    this.send({ type: 'cue', span, isJump });
  }

  clearSelection(): void {
    this.send({ type: 'clearSelection' });
  }

  select({ quote, position, page }: Passage): void {
    this.send({ type: 'select', passage: { quote, position, page } });
  }

  startKeyboardSelection(): void {
    this.focus();
    this.send({ type: 'startCaret' });
  }

  async suggest(quote: Quote): Promise<Passage[]> {
    return this.newest?.suggest(quote) ?? [];
  }

  async find(request: FindRequest): Promise<FindResult | undefined> {
    return (await this.newest?.ask<'found'>((id) => ({ type: 'find', id, request })))?.result;
  }

  async printPage(page: number, markIds: string[]): Promise<Blob | undefined> {
    return (await this.newest?.ask<'printedPage'>((id) => ({ type: 'printPage', id, page, markIds })))
      ?.picture;
  }

  async currentPage(): Promise<Resource | undefined> {
    const { whole, newest } = this;
    const made =
      whole && newest?.runScripts && (await newest.ask<'snapshotted'>((id) => ({ type: 'snapshot', id })));
    if (!made) return whole?.entry;
    return {
      ...whole.entry,
      mimeType: 'text/html;charset=utf-8',
      bytes: new TextEncoder().encode(made.html),
    };
  }

  focus(): void {
    this.shown?.sandbox.focus();
  }

  destroy(): void {
    this.opening++;
    this.closePages();
    this.pool.clear();
    this.stage.remove();
  }

  private filesOf(source: ContentSource): ArchiveFiles {
    return (this.files = this.files?.source === source ? this.files : new ArchiveFiles(source));
  }

  private start(files: ArchiveFiles, entry: Resource, options: OpenOptions): PageSession {
    this.closeReplaced();
    if (this.newest !== this.shown) this.newest?.close();
    this.shown?.silence();
    const request = {
      appearance: this.appearance,
      place: placeOf(options),
      fragment: options.fragment ?? '',
      runScripts: !!options.runScripts,
      language: entry.document?.language ?? options.language,
      words: options.words ?? ENGLISH,
    };
    const session: PageSession = (this.newest = new PageSession(
      this.stage,
      this.pool,
      files,
      entry,
      request,
      this.events,
      {
        onPresent: (title) => {
          this.reveal(session, title, false);
          this.events.onFirstScreen?.();
          return nextPaint();
        },
        onStylus: () => (this.hasStylus = true),
        onLost: () => {
          // The page's script took the frame away. It comes back without them; a failure leaves it blank.
          if (this.newest !== session) return;
          const { marks } = this;
          this.open(files.source, entry, { ...options, runScripts: false }).catch(() => {});
          if (marks) this.setMarks(marks);
          if (session.runScripts) this.events.onScripts?.('stopped');
        },
        onRestart: (fragment) =>
          void this.open(files.source, entry, { ...options, fragment }).catch(() => {}),
      },
    ));
    if (this.marks) session.setMarks(this.marks);
    if (this.inkTool) this.setInkTool(this.inkTool);
    return session;
  }

  private reveal(session: PageSession, title: string, isWhole: boolean): void {
    const hadFocus = document.activeElement === this.shown?.sandbox.element;
    if (this.shown !== session) {
      this.closeReplaced();
      this.replaced = this.shown;
      this.replaced?.sandbox.conceal();
    }
    this.shown = session;
    session.sandbox.reveal(title, isWhole);
    if (hadFocus) this.focus();
  }

  private closeReplaced(): void {
    this.replaced?.close();
    this.replaced = undefined;
  }

  private closePages(): void {
    this.closeReplaced();
    this.newest?.close();
    this.shown?.close();
    this.newest = this.shown = undefined;
  }

  private send(message: ToFrame): void {
    this.newest?.sandbox.send(message);
  }
}

/** Shows an archive's pages in a sandbox that fills `container`. The app's build needs the `readerFrame` plugin. */
export const createArticleFrame = (
  container: HTMLElement,
  events: FrameEvents,
  appearance: Appearance,
): ArticleFrame => new SandboxedArticleFrame(container, events, appearance);
