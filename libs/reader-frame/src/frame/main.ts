import { locate, readDomInSteps, suggest } from '@postil/anchoring';
import type { PageRequest, Place } from '../messages';
import { Article } from './article';
import { Caret } from './caret';
import { articleFinder } from './find-in-article';
import { readSelection } from './formula-selection';
import type { Box } from './geometry';
import { type Command, connect, tell } from './host';
import { articlePaper } from './ink/article-paper';
import { InkInput } from './ink/ink-input';
import { InkLayer } from './ink/ink-layer';
import { watchKeys, watchTaps } from './input';
import { bindToPages, endPage } from './page-lifetime';
import { watchLinkPreviews } from './link-preview';
import { fitToColumn } from './look/fit';
import { applyAppearance, isOwnStyle } from './look/theme';
import { ActiveOnView } from './marks/active-on-view';
import { findMark } from './marks/find-mark';
import { MarginCounts } from './marks/margin';
import { MarkBoard } from './marks/mark-board';
import { createSurface, withFormulas } from './marks/surfaces';
import { column, onPage } from './measure';
import { openPage } from './open-page';
import { isBlank } from './page/emptiness';
import { clearDocument } from './page/head';
import { readOutline } from './page/outline';
import { writtenAddresses } from './page/pictures';
import type { ShownPage } from './page/show-page';
import { inSlices, throttled } from './scheduling';
import { selectSpan, watchSelection } from './selection';
import { watchShortcuts } from './shortcuts';
import { watchTouchGestures } from './touch-gestures';
import { Transcript } from './transcript';
import { Viewport } from './viewport';

type Handler = (command: Command) => Promise<void> | void;

/** Starts a page's scripts at a fragment, and returns what moves them to another. */
export type RunScripts = (page: ShownPage, fragment: string) => (fragment: string) => void;

const CHANGED = 'img, style, script, postil-layer';

/** The page as its scripts have made it, for printing. */
function snapshot(): string {
  // In a document with no window, a copied picture loads nothing.
  const root = document.implementation.createHTMLDocument().importNode(document.documentElement, true);
  const originals = document.querySelectorAll(CHANGED);
  root.querySelectorAll(CHANGED).forEach((copy, i) => {
    const original = originals[i]!;
    if (copy.localName === 'img') copy.setAttribute('src', writtenAddresses.get(original) ?? '');
    else if (copy.localName !== 'style' || isOwnStyle(original)) copy.remove();
  });
  return `<!doctype html>${root.outerHTML}`;
}

/** Wires up the shown page, and returns what carries out the app's commands on it. */
function control(article: Article, viewport: Viewport, request: PageRequest): Handler {
  const { text } = article;
  const paper = articlePaper(article);
  const ink = new InkLayer(paper);
  const inkInput = new InkInput(paper, ink);
  const marks = new MarkBoard(
    text,
    withFormulas(createSurface(text), article.formulas),
    ink,
    article.formulas,
  );
  const boxOf = (markId: string): Box | undefined => {
    const span = marks.spanOf(markId);
    const box = span && text.toRange(span)?.getBoundingClientRect();
    return box?.height ? onPage(box) : undefined;
  };
  const margin = new MarginCounts({ boxOf, columnAt: column });
  const active = new ActiveOnView(boxOf);
  const caret = new Caret(text);
  let transcript: Transcript | undefined;
  const finder = articleFinder(text, viewport, request.runScripts);
  watchShortcuts();
  if (!request.runScripts) {
    watchSelection(() => readSelection(article));
    watchTaps(marks);
    watchKeys(caret);
    watchTouchGestures(viewport, () => document.documentElement.hasAttribute('data-postil-drawing'));
  }

  const refit = (): void => {
    fitToColumn();
    viewport.hold();
  };
  let fittedWidth = innerWidth;
  addEventListener(
    'resize',
    throttled(() => fittedWidth !== (fittedWidth = innerWidth) && refit(), 100),
  );
  // A picture of unstated size can widen its table.
  const refitSoon = throttled(refit, 300);
  document.addEventListener(
    'load',
    ({ target }) => target instanceof HTMLImageElement && !target.style.aspectRatio && refitSoon(),
    true,
  );

  const scrollTo = (place: Place): void => {
    if ('fragment' in place) return viewport.showFragment(place.fragment);
    if ('position' in place) return viewport.showPosition(place.position);
    if ('passage' in place) return viewport.showPosition(place.passage.position);
    if ('section' in place) return viewport.showSection(place.section);
    const span = marks.spanOf(place.markId);
    if (span) viewport.showSpan(span);
  };
  if (request.place) scrollTo(request.place);

  return async (command) => {
    switch (command.type) {
      case 'appearance':
        applyAppearance(command.appearance);
        return refit();
      case 'marks': {
        const index = command.changed.length > 0 ? await article.index() : undefined;
        const placements = await marks.update(
          command.changed,
          command.removed,
          (mark) => index && findMark(mark, text, index, article.archiveId),
        );
        active.check();
        if (command.changed.length + command.removed.length > 0) margin.refresh();
        return tell({ type: 'placed', revision: command.revision, placements });
      }
      case 'activeMark':
        active.set(command.id);
        return marks.setActive(command.id);
      case 'margin':
        margin.show(command.margin);
        return marks.setFilteredOut(command.margin.filteredOut);
      case 'headingsOver':
        return tell({
          type: 'headings',
          id: command.id,
          headingIds: viewport.headingsOver(command.positions),
        });
      case 'inkTool':
        return inkInput.use(command.tool, command.hasStylus);
      case 'scrollTo':
        return scrollTo(command.place);
      case 'transcript':
        return (transcript ??= new Transcript(text, viewport)).show(command.index);
      case 'cue':
        return transcript?.light(command.span, command.isJump);
      case 'clearSelection':
        return caret.deselect();
      case 'startCaret':
        return caret.start(viewport.position());
      case 'select': {
        const { quote, position } = command.passage;
        const span = locate(await article.index(), quote, { position, sameEdition: true });
        if (!span) return;
        viewport.showSpan(span);
        return selectSpan(text, span);
      }
      case 'find':
        return tell({ type: 'found', id: command.id, result: await finder.find(command.request) });
      case 'printPage':
        return tell({ type: 'printedPage', id: command.id });
      case 'snapshot':
        return tell({ type: 'snapshotted', id: command.id, html: snapshot() });
      case 'suggest': {
        const spans = suggest(await article.index(), command.quote);
        const passages = (await Promise.all(spans.map((span) => article.describe(span)))).filter(
          (found) => !!found,
        );
        return tell({ type: 'suggestions', id: command.id, passages });
      }
    }
  };
}

async function show(request: PageRequest, runScripts?: RunScripts): Promise<Handler | undefined> {
  if (!request.runScripts) bindToPages();
  applyAppearance(request.appearance);
  const page = await openPage(request);
  if ('redirect' in page) return void tell({ type: 'redirect', reference: page.redirect });
  const place = page.hasScrolled ? undefined : request.place;
  const outline = readOutline();
  const article = new Article(await inSlices(readDomInSteps(document.body)), request.archiveId);
  const handle = control(article, new Viewport(article.text, outline), { ...request, place });
  if (!request.runScripts) watchLinkPreviews(page.origin);
  tell({
    type: 'shown',
    title: page.title || (outline[0]?.text ?? ''),
    outline,
    hasScripts: page.hasScripts,
    needsScripts: page.needsScripts,
    isBlank: !request.runScripts && isBlank(page.needsScripts),
  });
  if (!runScripts || !page.hasScripts) return handle;
  const showRoute = runScripts(page, request.fragment);
  return (command) => (command.type === 'showRoute' ? showRoute(command.fragment) : handle(command));
}

/** Only the frame in the enclosure has the code that runs scripts. */
export function startFrame(runScripts?: RunScripts): void {
  // So that the page's scripts, if they are run, do not include this one.
  document.currentScript?.remove();

  // One command at a time, in order: a scroll to a mark waits for the mark to be placed.
  let queue = Promise.resolve();
  let handle: Handler | undefined;
  connect((command) => {
    if (command.type === 'clear') {
      // What is still in the queue waits for an answer or a task of the old page, and so never goes on.
      [queue, handle] = [Promise.resolve(), undefined];
      endPage();
      clearDocument();
      return tell({ type: 'cleared' });
    }
    queue = queue
      .then(async () => {
        if (command.type === 'show') handle = await show(command, runScripts);
        else await handle?.(command);
      })
      .catch((error: unknown) => {
        tell({ type: 'failed', reason: String(error) });
        reportError(error);
      });
  });
}
