import type { Quote, Span } from '@postil/anchoring';
import { COLORS } from '@postil/annotations';
import type { Typeset } from '@postil/maths/typeset';
import * as v from 'valibot';
import type {
  Appearance,
  ArticleFrame,
  FrameWords,
  InkTool,
  Margin,
  Mark,
  Passage,
  Resource,
} from './article-frame.types';
import type { FindRequest } from './find.types';

export type Place = Parameters<ArticleFrame['scrollTo']>[0];

export interface PageRequest {
  html: string;
  path: string;
  archiveId: string;
  appearance: Appearance;
  language?: string;
  words: FrameWords;
  place?: Place;
  /** For the page's scripts, which may take it for a route. */
  fragment: string;
  runScripts: boolean;
}

export interface PdfRequest extends Pick<
  PageRequest,
  'path' | 'archiveId' | 'appearance' | 'language' | 'words' | 'place'
> {
  size: number;
}

/** What the PDF view's page is handed with its channel. */
export type PdfScripts = Record<'library' | 'worker' | 'view', Blob>;

/** What the host replies to each of the frame's questions. */
export interface Answers {
  /** Null if the archive has no such entry, and undefined if it could not be read. */
  read: Resource | null | undefined;
  streamUrl: string | undefined;
  /** Comes once the page has been drawn. */
  present: undefined;
  /** For a PDF: some of its bytes, one of pdf.js's files, and the text of every page. Undefined if out of reach. */
  range: Uint8Array | undefined;
  pdfAsset: Uint8Array | undefined;
  pdfTexts: string[] | undefined;
  typeset: Typeset[] | undefined;
  /** For what was typeset from TeX, and for a page's own MathML. */
  mathStyles: { tex: string; mathml: string } | undefined;
  mathFont: ArrayBuffer | undefined;
}

export type ToFrame =
  | ({ type: 'show' } & PageRequest)
  | ({ type: 'showPdf' } & PdfRequest)
  | { type: 'clear' }
  | { type: 'answer'; id: number; value: Answers[keyof Answers] }
  | { type: 'appearance'; appearance: Appearance }
  | { type: 'marks'; revision: number; changed: Mark[]; removed: string[] }
  | { type: 'activeMark'; id: string | null }
  | { type: 'margin'; margin: Margin }
  | { type: 'headingsOver'; id: number; positions: number[] }
  | { type: 'inkTool'; tool: InkTool | null; hasStylus: boolean }
  | { type: 'scrollTo'; place: Place }
  | { type: 'showRoute'; fragment: string }
  | { type: 'transcript'; index?: number }
  | { type: 'cue'; span: Span; isJump: boolean }
  | { type: 'clearSelection' }
  | { type: 'select'; passage: Passage }
  | { type: 'startCaret' }
  | { type: 'find'; id: number; request: FindRequest }
  | { type: 'printPage'; id: number; page: number; markIds: string[] }
  | { type: 'snapshot'; id: number }
  | { type: 'suggest'; id: number; quote: Quote };

const message = <Type extends string, Shape extends v.ObjectEntries>(
  type: Type,
  shape: Shape,
): v.ObjectSchema<Shape & { type: v.LiteralSchema<Type, undefined> }, undefined> =>
  v.object({ ...shape, type: v.literal(type) });

const LONGEST_ROUTE = 4000;

const [text, number, flag] = [v.string(), v.pipe(v.number(), v.finite()), v.boolean()];
const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
/** An address as a page wrote it, the entry that holds it, and that page's <base>. */
const reference = v.object({ href: text, from: text, base: v.optional(text) });
const passage = v.object({
  quote: v.object({
    exact: text,
    prefix: text,
    suffix: text,
    lookAlike: v.optional(number),
    tex: v.optional(text),
  }),
  position: number,
  page: v.optional(count),
  pageLabel: v.optional(text),
  area: v.optional(v.strictTuple([number, number, number, number])),
});
const stroke = v.object({
  tool: v.picklist(['pen', 'marker']),
  color: v.picklist(COLORS),
  width: number,
  box: v.strictTuple([number, number]),
  points: v.array(number),
  fit: v.optional(v.picklist(['margin', 'picture'])),
  picture: v.optional(number),
  continues: v.optional(v.boolean()),
});
const pointedAt = {
  rect: v.object({ top: number, bottom: number, left: number, right: number }),
  input: v.picklist(['mouse', 'touch', 'keyboard']),
};
const selection = v.object({ ...passage.entries, ...pointedAt });

const fromFrame = v.variant('type', [
  message('present', { id: number, title: text }),
  message('shown', {
    title: text,
    outline: v.array(v.object({ id: text, level: number, text })),
    hasScripts: flag,
    needsScripts: v.optional(flag),
    isBlank: v.optional(flag),
    pdf: v.optional(v.object({ pageCount: count, labels: v.optional(v.array(text)) })),
  }),
  message('cleared', {}),
  message('redirect', { reference }),
  message('failed', {
    reason: text,
    fault: v.optional(v.picklist(['damaged', 'password', 'protected', 'too-large'])),
  }),
  message('range', { id: number, start: count, end: count }),
  message('pdfAsset', { id: number, name: text }),
  message('pdfTexts', { id: number }),
  message('pdfPage', { page: count, hasText: flag }),
  message('pdfZoom', { zoom: number }),
  message('read', { id: number, reference }),
  message('streamUrl', { id: number, reference }),
  message('typeset', {
    id: number,
    formulas: v.array(v.object({ tex: text, display: flag })),
    numberAll: flag,
  }),
  message('mathStyles', { id: number }),
  message('mathFont', { id: number }),
  message('follow', { reference, newTab: flag }),
  message('route', { fragment: v.pipe(text, v.maxLength(LONGEST_ROUTE)), isNew: flag }),
  message('step', { step: v.picklist([-1, 1]) }),
  message('scripts', { state: v.picklist(['blank', 'showing', 'restart']) }),
  message('preview', { link: v.nullable(v.object({ reference, ...pointedAt })) }),
  message('gesture', { gesture: v.picklist(['swipe-left', 'swipe-right', 'two-finger-tap']) }),
  message('transcript', { index: count }),
  message('download', {}),
  message('scroll', { position: number, headingId: v.nullable(text) }),
  message('selection', { selection: v.nullable(selection) }),
  message('placed', { revision: number, placements: v.array(v.strictTuple([text, v.nullable(number)])) }),
  message('markTap', { ids: v.array(text) }),
  message('marginView', {
    view: v.object({
      onView: v.array(text),
      nearest: v.nullable(text),
      depths: v.array(v.strictTuple([text, number])),
      hasScrolled: flag,
    }),
  }),
  message('headings', { id: number, headingIds: v.array(v.nullable(text)) }),
  message('key', { press: v.object({ key: text, ctrl: flag, shift: flag, alt: flag }) }),
  message('stroke', { passage, stroke }),
  message('erase', { strokes: v.array(v.strictTuple([text, number])) }),
  message('stylus', {}),
  message('shortcut', { key: v.picklist(['f', 'g', 'p']), shift: flag, typed: v.optional(text) }),
  message('found', {
    id: number,
    result: v.optional(v.object({ count: number, current: number, context: text })),
  }),
  message('printedPage', { id: number, picture: v.optional(v.instance(Blob)) }),
  message('snapshotted', { id: number, html: text }),
  message('suggestions', { id: number, passages: v.array(passage) }),
]);

export type FromFrame = v.InferOutput<typeof fromFrame>;
export type Reference = v.InferOutput<typeof reference>;

/** All that passes to or from a frame in which an archive's scripts run. None of it touches annotations. */
const OPEN_TO_SCRIPTS: ReadonlySet<(ToFrame | FromFrame)['type']> = new Set([
  'show',
  'answer',
  'appearance',
  'scrollTo',
  'shown',
  'redirect',
  'failed',
  'read',
  'streamUrl',
  'typeset',
  'mathStyles',
  'mathFont',
  'follow',
  'route',
  'showRoute',
  'step',
  'scripts',
  'scroll',
  'find',
  'found',
  'snapshot',
  'snapshotted',
  'shortcut',
] as const);

/** A place may name a note, or quote one. */
export const isOpenToScripts = (message: ToFrame | FromFrame): boolean =>
  OPEN_TO_SCRIPTS.has(message.type) &&
  !(message.type === 'scrollTo' && ('markId' in message.place || 'passage' in message.place));

/** Undefined for anything but a well-formed message. */
export function readFrameMessage(data: unknown): FromFrame | undefined {
  const result = v.safeParse(fromFrame, data, { abortEarly: true });
  return result.success ? result.output : undefined;
}
