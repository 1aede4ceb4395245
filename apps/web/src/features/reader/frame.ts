import {
  type ArticleFrame,
  createArticleFrame,
  type FrameEvents,
  type MarginView,
  type PdfPageState,
} from '@postil/reader-frame';
import { createStore, type Store } from '../../lib/store';
import { appearance } from '../../ui/appearance';
import type { Player } from './video/player';

export type FrameListeners = { [Name in keyof FrameEvents]-?: Set<NonNullable<FrameEvents[Name]>> };

/** The frame, with events that each part of the reader can listen to for itself. */
export interface Frame {
  view: ArticleFrame;
  listeners: FrameListeners;
  /** Where it is in a PDF, while it shows one. It may be there before any part of the reader listens. */
  pdfPage: Store<PdfPageState>;
  /** The last that was heard of it, for the parts of the margin that open later. */
  marginView: Store<MarginView | undefined>;
  /** The video beside the page, once its code has come. */
  player: Store<Player | undefined>;
}

const EVENTS = [
  'onFirstScreen',
  'onNavigate',
  'onRoute',
  'onLead',
  'onHistoryStep',
  'onScripts',
  'onOutsideLink',
  'onDownload',
  'onLinkPreview',
  'onGesture',
  'onSelection',
  'onPlacements',
  'onMarkTap',
  'onMarginView',
  'onScroll',
  'onKey',
  'onStroke',
  'onErase',
  'onPdfPage',
  'onPdfZoom',
  'onTranscript',
] as const;

export function createFrame(container: HTMLElement): Frame {
  const sets = EVENTS.map((name) => [name, new Set<(...args: unknown[]) => void>()] as const);
  // A listener that renders at once replaces itself in its set, and would be called again without end.
  const events = Object.fromEntries(
    sets.map(([name, set]) => [
      name,
      (...args: unknown[]) => [...set].forEach((listener) => listener(...args)),
    ]),
  );
  const view = createArticleFrame(container, events as unknown as FrameEvents, appearance.get());
  const listeners = Object.fromEntries(sets) as unknown as FrameListeners;
  const pdfPage = createStore<PdfPageState>({ page: 1, hasText: true });
  listeners.onPdfPage.add((state) => {
    if (state.page !== pdfPage.get().page || state.hasText !== pdfPage.get().hasText) pdfPage.set(state);
  });
  listeners.onPdfZoom.add((pdfZoom) => appearance.set({ ...appearance.get(), pdfZoom }));
  const marginView = createStore<MarginView | undefined>(undefined);
  listeners.onMarginView.add(marginView.set);
  return { view, listeners, pdfPage, marginView, player: createStore<Player | undefined>(undefined) };
}
