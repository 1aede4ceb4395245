import type { Quote } from '@postil/anchoring';
import { loadMathLook, loadTypesetter } from '@postil/maths/load';
import { plainTitle } from '@postil/zim/text';
import type { ArticleInfo, FrameEvents, Mark, Passage, Resource } from '../article-frame.types';
import { inSlices } from '../frame/scheduling';
import { type FromFrame, isOpenToScripts, type PageRequest, type Reference, type ToFrame } from '../messages';
import { type Destination, fileName, kindOf, resolveReference } from '@postil/documents/core';
import type { ArchiveFiles } from './archive-files';
import { asDownload, entryPage } from './entry-page';
import { RouteReports } from './route-reports';
import { SentMarks } from './sent-marks';
import { PdfSession } from './pdf-session';
import { Sandbox } from './sandbox';
import type { SandboxPool } from './sandbox-pool';

interface SessionEvents {
  /** The first screen can be read. Resolves once it has been drawn. */
  onPresent(title: string): Promise<undefined>;
  onStylus(): void;
  onLost(): void;
  /** The page's scripts ask to begin again, at this fragment. */
  onRestart(fragment: string): void;
}

type Outcome = { info: ArticleInfo } | { redirect: Reference } | { unconfined: true };

type Reply = Extract<
  FromFrame,
  { type: 'suggestions' | 'headings' | 'found' | 'printedPage' | 'snapshotted' }
>;

/** The view of a PDF reads no other entry. */
const NOT_FOR_PDF = new Set<FromFrame['type']>(['read', 'streamUrl', 'redirect', 'download']);

const NOWHERE: Destination = { paths: [], fragment: '' };

/** The host's side of one shown page: it answers the frame's questions and passes on its events. */
export class PageSession {
  readonly sandbox: Sandbox;
  readonly outcome: Promise<Outcome>;
  private settle!: { resolve(outcome: Outcome): void; reject(reason: Error): void };
  private readonly sentMarks = new SentMarks();
  private readonly awaited = new Map<number, (reply?: Reply) => void>();
  private nextQuestion = 0;
  private readonly isPage: boolean;
  readonly runScripts: boolean;
  private readonly pdf?: PdfSession;
  private readonly routes?: RouteReports;
  private isSilent = false;
  private state: 'opening' | 'whole' | 'closed' = 'opening';

  constructor(
    container: HTMLElement,
    private readonly pool: SandboxPool,
    private readonly files: ArchiveFiles,
    private readonly entry: Resource,
    request: Omit<PageRequest, 'html' | 'path' | 'archiveId'>,
    private readonly events: FrameEvents,
    private readonly sessionEvents: SessionEvents,
  ) {
    this.isPage = kindOf(entry.mimeType) === 'page';
    const html = entryPage(entry, request.words);
    this.runScripts = request.runScripts && this.isPage && /<script|\son\w+=/i.test(html);
    this.outcome = new Promise((resolve, reject) => (this.settle = { resolve, reject }));
    if (this.runScripts)
      this.routes = new RouteReports(request.fragment, (route) => this.isSilent || events.onRoute?.(route));
    const { kind, size = 0 } = entry.document ?? {};
    if (kind === 'pdf') this.pdf = new PdfSession(files.source, entry.path, size);
    const pdfScripts = this.pdf?.scripts;
    pdfScripts?.catch(this.settle.reject);
    this.sandbox =
      this.runScripts || this.pdf
        ? new Sandbox(container, { runScripts: this.runScripts, pdfScripts })
        : pool.take(files);
    this.sandbox.listen({
      onMessage: (message) => this.receive(message),
      onLost: sessionEvents.onLost,
      onUnconfined: () => this.settle.resolve({ unconfined: true }),
    });
    const page = { ...request, path: entry.path, archiveId: files.source.archiveId };
    this.sandbox.send(
      this.pdf
        ? { type: 'showPdf', ...page, size }
        : { type: 'show', ...page, html, runScripts: this.runScripts },
    );
  }

  setMarks(marks: Mark[]): void {
    this.sandbox.send(this.sentMarks.update(marks));
  }

  showRoute(fragment: string): void {
    if (this.routes?.moveTo(fragment)) this.sandbox.send({ type: 'showRoute', fragment });
  }

  async suggest(quote: Quote): Promise<Passage[]> {
    return (await this.ask<'suggestions'>((id) => ({ type: 'suggest', id, quote })))?.passages ?? [];
  }

  /** Undefined if the frame may not be asked that, or is closed before it replies. */
  ask<Type extends Reply['type']>(
    question: (id: number) => ToFrame,
  ): Promise<Extract<Reply, { type: Type }> | undefined> {
    const id = this.nextQuestion++;
    const message = question(id);
    if (this.isSilent || (this.runScripts && !isOpenToScripts(message))) return Promise.resolve(undefined);
    return new Promise((resolve) => {
      this.awaited.set(id, resolve as (reply?: Reply) => void);
      this.sandbox.send(message);
    });
  }

  /** A page on its way out reports nothing, or the app would take it for news of the next one. */
  silence(): void {
    this.isSilent = true;
  }

  close(): void {
    this.silence();
    if (this.state === 'whole') this.pool.release(this.sandbox, this.files);
    else if (this.state === 'opening') this.sandbox.destroy();
    this.state = 'closed';
    this.settle.reject(new DOMException('Another page was opened.', 'AbortError'));
    for (const resolve of this.awaited.values()) resolve();
  }

  private receive(message: FromFrame): void {
    if (this.isSilent || (this.pdf && NOT_FOR_PDF.has(message.type))) return;
    const { events, files, entry, sandbox } = this;
    switch (message.type) {
      case 'present':
        return sandbox.answer(message.id, () => this.sessionEvents.onPresent(this.titleOf(message.title)));
      case 'shown': {
        this.state = 'whole';
        const { title, outline, hasScripts, needsScripts, isBlank, pdf } = message;
        // Its only <script> holds data.
        if (this.runScripts && !hasScripts) return this.settle.resolve({ unconfined: true });
        const page = { path: entry.path, title: this.titleOf(title), document: entry.document };
        return this.settle.resolve({
          info: {
            ...page,
            outline,
            pdf: this.pdf && pdf,
            hasScripts,
            needsScripts,
            isBlank,
            scriptsRunning: this.runScripts,
          },
        });
      }
      case 'redirect':
        return this.settle.resolve({ redirect: message.reference });
      case 'failed':
        return this.settle.reject(
          this.pdf?.failureOf(message) ?? new Error(`This page could not be shown: ${message.reason}`),
        );
      case 'range':
      case 'pdfAsset':
      case 'pdfTexts':
      case 'pdfPage':
      case 'pdfZoom':
        return this.pdf?.receive(message, sandbox, events);
      case 'read':
        return sandbox.answer(message.id, async () => {
          const { paths } = resolveReference(message.reference);
          return paths[0] === entry.path && !this.isPage ? entry : files.answer(message.reference);
        });
      case 'streamUrl':
        return sandbox.answer(message.id, async () =>
          this.runScripts ? undefined : files.streamUrl(resolveReference(message.reference).paths[0]),
        );
      case 'typeset':
        return sandbox.answer(message.id, async () => {
          const { typesetInSteps } = await loadTypesetter();
          return inSlices(typesetInSteps(message.formulas, { numberAll: message.numberAll }));
        });
      case 'mathStyles':
        return sandbox.answer(message.id, async () => (await loadMathLook()).MATH_STYLES);
      case 'mathFont':
        return sandbox.answer(message.id, async () => {
          const reply = await fetch((await loadMathLook()).MATH_FONT_URL);
          return reply.ok ? reply.arrayBuffer() : undefined;
        });
      case 'follow':
        return void this.follow(message.reference, message.newTab);
      case 'route':
        return this.routes?.hear(message.fragment, message.isNew && this.isBelieved);
      case 'step':
        return void (this.runScripts && this.isBelieved && events.onHistoryStep?.(message.step));
      case 'scripts':
        if (message.state !== 'restart') return events.onScripts?.(message.state);
        return void (this.routes && this.isBelieved && this.sessionEvents.onRestart(this.routes.fragment));
      case 'preview': {
        const { paths, fragment, outside } = message.link
          ? resolveReference(message.link.reference)
          : NOWHERE;
        const path = outside ? paths[0] : paths.at(-1);
        const { link } = message;
        return events.onLinkPreview(
          link && path ? { path, fragment, rect: link.rect, input: link.input } : null,
        );
      }
      case 'gesture':
        return events.onGesture(message.gesture);
      case 'transcript':
        return events.onTranscript?.(message.index);
      case 'download':
        return this.isPage ? undefined : this.events.onDownload(asDownload(entry));
      case 'scroll':
        return events.onScroll({ position: message.position, headingId: message.headingId });
      case 'selection':
        return events.onSelection(message.selection);
      case 'placed': {
        const placements = this.sentMarks.record(message.revision, message.placements);
        return placements && events.onPlacements(placements);
      }
      case 'markTap':
        return events.onMarkTap(message.ids);
      case 'marginView':
        return events.onMarginView?.(message.view);
      case 'key':
        return events.onKey(message.press);
      case 'shortcut':
        if (!this.isBelieved) return;
        return events.onKey({
          key: message.key,
          ctrl: true,
          shift: message.shift,
          alt: false,
          typed: message.typed,
        });
      case 'stroke':
        return events.onStroke(message.passage, message.stroke);
      case 'erase':
        return events.onErase(message.strokes);
      case 'stylus':
        return this.sessionEvents.onStylus();
      case 'suggestions':
      case 'headings':
      case 'found':
      case 'printedPage':
      case 'snapshotted':
        this.awaited.get(message.id)?.(message);
        this.awaited.delete(message.id);
    }
  }

  /** A script may claim a click or a key, but cannot fake the browser's record that the reader acted in its frame. */
  private get isBelieved(): boolean {
    // Before Firefox 120, the record shows only in whether the page may copy.
    const isActive = (): boolean =>
      navigator.userActivation?.isActive ?? document.queryCommandEnabled('copy');
    return !this.runScripts || (document.activeElement === this.sandbox.element && isActive());
  }

  /** A book's contents and a shelf name its parts better than they name themselves. */
  private titleOf(own: string): string {
    const { document, path } = this.entry;
    return (
      (document && (document.book || !this.isPage) ? document.title : plainTitle(own, path)) || fileName(path)
    );
  }

  private async follow(reference: Reference, newTab: boolean): Promise<void> {
    const { paths, fragment, outside } = resolveReference(reference);
    if (!this.isBelieved)
      return void (!outside && paths[0] && this.events.onLead?.({ path: paths.at(-1)!, fragment }));
    const isInDoubt = paths.length > (outside ? 0 : 1);
    const found = isInDoubt ? await this.files.read(paths).catch(() => undefined) : undefined;
    if (this.isSilent) return;
    const path = found?.path ?? (outside ? undefined : paths.at(-1));
    if (path !== undefined) this.events.onNavigate({ path, fragment, newTab });
    else if (outside) this.events.onOutsideLink(outside);
  }
}
