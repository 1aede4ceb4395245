import type { Quote, Span } from '@postil/anchoring';
import type { Color, Kind, Stroke, Target } from '@postil/annotations';
import type { Part, Resource } from '@postil/documents/core';
import type { FindRequest, FindResult } from './find.types';

export type { Resource };

/** Where the frame's content comes from: a server, a cache or an archive on the device. */
export interface ContentSource {
  archiveId: string;
  /** Undefined when the archive has no such entry; rejects when it cannot be asked. */
  read(path: string): Promise<Resource | undefined>;
  /** A PDF's bytes from `start` up to `end`. */
  readRange(path: string, start: number, end: number): Promise<Uint8Array>;
  /** The text of a whole PDF or EPUB, by page or chapter. */
  parts(path: string): Promise<Part[]>;
  /** An address on the app's own server from which audio and video can stream. */
  streamUrl?(path: string): string | undefined;
}

export interface Appearance {
  theme: 'dark' | 'paper' | 'contrast';
  /** Body text size in CSS pixels. */
  fontSize: number;
  /** 1 fits a PDF's pages to the view. */
  pdfZoom?: number;
  /** Leaves a PDF's pages as they were printed, in a dark theme too. */
  lightPages?: boolean;
}

export interface Heading {
  /** Works as a fragment. */
  id: string;
  level: number;
  text: string;
}

export interface ArticleInfo {
  /** Differs from the entry's path when that was a page that only redirects. */
  path: string;
  title: string;
  document?: Resource['document'];
  outline: Heading[];
  /** `labels` are the numbers printed on the pages, if the file tells them. */
  pdf?: { pageCount: number; labels?: string[] };
  /** What the page was opened at, which a redirect may have chosen. */
  fragment?: string;
  hasScripts: boolean;
  /** They make most of what it shows. While they run, it has the whole frame and its own look. */
  needsScripts?: boolean;
  /** With no scripts running, it shows nothing. */
  isBlank?: boolean;
  /** While the archive's scripts run, the frame is given no marks and only its links are believed. */
  scriptsRunning: boolean;
}

/** What the frame needs to paint an annotation. Note text and names never enter the frame. */
export interface Mark extends Pick<Target, 'quote' | 'position' | 'page' | 'area' | 'archiveId' | 'section'> {
  id: string;
  kind: Kind;
  color: Color;
  mine: boolean;
  strokes?: Stroke[];
  /** Drawings that were made one after another share an `id`, and those that lie together move as one. */
  run?: { id: string; turn: number };
}

/** Where each mark begins in the article's text; null when its passage is gone. */
export type Placements = Map<string, number | null>;

/** A passage that has notes, by one of its marks. */
export interface MarginPassage {
  markId: string;
  /** With 0, nothing stands beside it. */
  count: number;
  /** All of its notes are the reader's own. */
  isMine: boolean;
  /** It has an open question. */
  isStuck: boolean;
}

export interface Margin {
  passages: MarginPassage[];
  /** Marks that keep their places but are not painted. */
  filteredOut: string[];
  side: 'left' | 'right';
  /** For the digits. */
  locale: string;
}

/** The margin's passages, by their marks, as they lie in the view. */
export interface MarginView {
  onView: string[];
  /** The first that is not above the view, or else the last. Null at the top of the page. */
  nearest: string | null;
  /** How far down the page each stuck passage is, from 0 to 1. */
  depths: [string, number][];
  /** The change came of scrolling, and not of new notes or a new layout. */
  hasScrolled: boolean;
}

export interface Passage extends Pick<Target, 'page' | 'pageLabel' | 'area'> {
  quote: Quote;
  position: number;
}

export interface FrameSelection extends Passage {
  /** In the frame's viewport. */
  rect: { top: number; bottom: number; left: number; right: number };
  input: 'mouse' | 'touch' | 'keyboard';
}

/** `area` drags out a rectangle on a PDF's page, which is then reported as a selection. */
export type InkTool = { tool: 'pen' | 'marker'; color: Color } | { tool: 'eraser' } | { tool: 'area' };

export interface KeyPress {
  key: string;
  /** Control or Command. */
  ctrl: boolean;
  shift: boolean;
  alt: boolean;
  /** With Control+F, a letter that was typed straight after it. */
  typed?: string;
}

/** A link within the archive that the reader rests on or holds. */
export interface LinkPreview {
  path: string;
  fragment: string;
  rect: FrameSelection['rect'];
  input: FrameSelection['input'];
}

export type TouchGesture = 'swipe-left' | 'swipe-right' | 'two-finger-tap';

export interface PdfPageState {
  /** Counted from 1. */
  page: number;
  /** False once the page is known to have none, as in a scan. */
  hasText: boolean;
}

export interface FrameEvents {
  /** The page that is being opened can be read, though the rest of it is not laid out yet. */
  onFirstScreen?(): void;
  /** A link within the archive. A link to a fragment of this page is reported too, not followed. */
  onNavigate(link: { path: string; fragment: string; newTab: boolean }): void;
  /** The page's scripts have moved to a fragment. `isNew` asks for an entry in the history. */
  onRoute?(route: { fragment: string; isNew: boolean }): void;
  /** They want to go to another page of the archive, though the reader has done nothing. */
  onLead?(link: { path: string; fragment: string }): void;
  /** The reader pressed the page's own Back or Forward. */
  onHistoryStep?(step: 1 | -1): void;
  /** They have left the page empty, have filled it after all, or tried to leave the frame and were stopped. */
  onScripts?(state: 'blank' | 'showing' | 'stopped'): void;
  /** An http(s) or mailto link out of the archive. The frame never follows it. */
  onOutsideLink(url: string): void;
  /** The reader asks to save the file that is shown. */
  onDownload(file: { name: string; content: Blob }): void;
  /** Null when the reader moves on. */
  onLinkPreview(link: LinkPreview | null): void;
  onGesture(gesture: TouchGesture): void;
  /** Sent when a selection settles or scrolls, and with null when it is cleared. */
  onSelection(selection: FrameSelection | null): void;
  /** Every mark of the last `setMarks`, once all are placed and painted. */
  onPlacements(placements: Placements): void;
  /** The marks under a tap, shortest first, or those of a count in the margin; empty for a tap on plain text. */
  onMarkTap(ids: string[]): void;
  onMarginView?(view: MarginView): void;
  /** `position` is the text offset at the top of the view. Throttled. */
  onScroll(state: { position: number; headingId: string | null }): void;
  /** Keys pressed in the frame that it did not use itself. */
  onKey(press: KeyPress): void;
  onStroke(passage: Passage, stroke: Stroke): void;
  /** The eraser crossed these of the user's own drawings. */
  onErase(strokes: [markId: string, at: number][]): void;
  /** The page of a PDF of which most is on view. */
  onPdfPage?(state: PdfPageState): void;
  /** The reader has zoomed a PDF with fingers, the wheel or keys. */
  onPdfZoom?(zoom: number): void;
  /** Which of a video's transcripts is on view, counted from 0. */
  onTranscript?(index: number): void;
}

/** The few words that the frame adds to an archive's own. */
export interface FrameWords {
  language: string;
  empty: string;
  cannotShow: string;
  download: string;
  goToFootnote: string;
  close: string;
  /** With `{number}` in it. */
  pageNumber: string;
  pageNotHere: string;
  damagedPage: string;
}

export interface OpenOptions {
  /** The archive's language, for a page that states none. */
  language?: string;
  /** English by default. */
  words?: FrameWords;
  fragment?: string;
  /** A text offset to scroll to, as `onScroll` gave it. Wins over `fragment`. */
  position?: number;
  /** Lets the archive's own scripts run, inside the sandbox, if they can be held in there. */
  runScripts?: boolean;
}

/** The entry on view, and those of its style sheets and pictures that have been read. */
export interface ShownFiles {
  entry: Resource;
  get(path: string): Resource | undefined;
}

export interface ArticleFrame {
  /** Gets ready for an entry that is still being read. */
  prepare(source: ContentSource): void;
  shownFiles(): ShownFiles | undefined;
  /** Shows an entry, HTML or not, and forgets all marks. A newer call makes this one reject with an AbortError. */
  open(source: ContentSource, entry: Resource, options?: OpenOptions): Promise<ArticleInfo>;
  setAppearance(appearance: Appearance): void;
  /** The whole set; the frame works out what changed. */
  setMarks(marks: Mark[]): void;
  /** It is brought on view, and stays there if the frame shrinks. */
  setActiveMark(id: string | null): void;
  setMargin(margin: Margin): void;
  /** The id of the heading over each of these placements, or null before the first. */
  headingsOver(positions: number[]): Promise<(string | null)[] | undefined>;
  setInkTool(tool: InkTool | null): void;
  /** `section` steps to the next heading or the previous one. */
  scrollTo(
    place:
      | { fragment: string }
      | { markId: string }
      | { position: number }
      | { section: 1 | -1 }
      | { passage: Passage },
  ): void;
  /** Moves a page whose scripts run to a fragment, unless that is where it last said it was. */
  showRoute(fragment: string): void;
  /** Shows one of a video's transcripts, or with no index the one that is out. `onTranscript` answers. */
  showTranscript(index?: number): void;
  /** Lights the words that a video is saying, and keeps them on view. After a jump, even if the reader had scrolled away. */
  showCue(span: Span, isJump: boolean): void;
  clearSelection(): void;
  /** Selects a passage and scrolls to it, as if the reader had. */
  select(passage: Passage): void;
  /** Shows a caret that arrow keys move and Shift extends, and focuses the frame. */
  startKeyboardSelection(): void;
  /** Passages of this article that look like a lost quote, best first. */
  suggest(quote: Quote): Promise<Passage[]>;
  /** Lights every match and goes to one. Undefined if the page was closed first. */
  find(request: FindRequest): Promise<FindResult | undefined>;
  /** Draws a page of a PDF, counted from 1, with these marks, as a JPEG for paper. Undefined if that fails, or the document has no such page. */
  printPage(page: number, markIds: string[]): Promise<Blob | undefined>;
  /** The page on view: as its scripts have made it, if they run. As untrusted as the archive's own. */
  currentPage(): Promise<Resource | undefined>;
  focus(): void;
  destroy(): void;
}
