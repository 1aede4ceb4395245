import type { Quote } from '@postil/anchoring';
import { COLORS } from '@postil/annotations';
import type { Typeset } from '@postil/maths/typeset';
import * as z from 'zod/mini';
import type {
  Appearance,
  ArticleFrame,
  FrameWords,
  InkTool,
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
  | { type: 'inkTool'; tool: InkTool | null; hasStylus: boolean }
  | { type: 'scrollTo'; place: Place }
  | { type: 'clearSelection' }
  | { type: 'select'; passage: Passage }
  | { type: 'startCaret' }
  | { type: 'find'; id: number; request: FindRequest }
  | { type: 'printPage'; id: number; page: number; markIds: string[] }
  | { type: 'snapshot'; id: number }
  | { type: 'suggest'; id: number; quote: Quote };

const message = <Type extends string, Shape extends z.core.$ZodShape>(
  type: Type,
  shape: Shape,
): z.ZodMiniObject<Shape & { type: z.ZodMiniLiteral<Type> }> => z.object({ ...shape, type: z.literal(type) });

const [text, number, flag] = [z.string(), z.number(), z.boolean()];
const count = z.int().check(z.nonnegative());
/** An address as a page wrote it, the entry that holds it, and that page's <base>. */
const reference = z.object({ href: text, from: text, base: z.optional(text) });
const passage = z.object({
  quote: z.object({
    exact: text,
    prefix: text,
    suffix: text,
    lookAlike: z.optional(number),
    tex: z.optional(text),
  }),
  position: number,
  page: z.optional(count),
  pageLabel: z.optional(text),
  area: z.optional(z.tuple([number, number, number, number])),
});
const stroke = z.object({
  tool: z.enum(['pen', 'marker']),
  color: z.enum(COLORS),
  width: number,
  box: z.tuple([number, number]),
  points: z.array(number),
  fit: z.optional(z.enum(['margin', 'picture'])),
  picture: z.optional(number),
});
const pointedAt = {
  rect: z.object({ top: number, bottom: number, left: number, right: number }),
  input: z.enum(['mouse', 'touch', 'keyboard']),
};
const selection = z.object({ ...passage.shape, ...pointedAt });

const fromFrame = z.discriminatedUnion('type', [
  message('present', { id: number, title: text }),
  message('shown', {
    title: text,
    outline: z.array(z.object({ id: text, level: number, text })),
    hasScripts: flag,
    pdf: z.optional(z.object({ pageCount: count, labels: z.optional(z.array(text)) })),
  }),
  message('cleared', {}),
  message('redirect', { reference }),
  message('failed', {
    reason: text,
    fault: z.optional(z.enum(['damaged', 'password', 'protected', 'too-large'])),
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
    formulas: z.array(z.object({ tex: text, display: flag })),
    numberAll: flag,
  }),
  message('mathStyles', { id: number }),
  message('mathFont', { id: number }),
  message('follow', { reference, newTab: flag }),
  message('preview', { link: z.nullable(z.object({ reference, ...pointedAt })) }),
  message('gesture', { gesture: z.enum(['swipe-left', 'swipe-right', 'two-finger-tap']) }),
  message('download', {}),
  message('scroll', { position: number, headingId: z.nullable(text) }),
  message('selection', { selection: z.nullable(selection) }),
  message('placed', { revision: number, placements: z.array(z.tuple([text, z.nullable(number)])) }),
  message('markTap', { ids: z.array(text) }),
  message('key', { press: z.object({ key: text, ctrl: flag, shift: flag, alt: flag }) }),
  message('stroke', { passage, stroke }),
  message('erase', { ids: z.array(text) }),
  message('stylus', {}),
  message('shortcut', { key: z.enum(['f', 'g', 'p']), shift: flag, typed: z.optional(text) }),
  message('found', {
    id: number,
    result: z.optional(z.object({ count: number, current: number, context: text })),
  }),
  message('printedPage', { id: number, picture: z.optional(z.instanceof(Blob)) }),
  message('snapshotted', { id: number, html: text }),
  message('suggestions', { id: number, passages: z.array(passage) }),
]);

export type FromFrame = z.infer<typeof fromFrame>;
export type Reference = z.infer<typeof reference>;

/** All that passes to or from a frame in which an archive's scripts run. None of it touches annotations. */
export const OPEN_TO_SCRIPTS: ReadonlySet<(ToFrame | FromFrame)['type']> = new Set([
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
  'scroll',
  'find',
  'found',
  'snapshot',
  'snapshotted',
  'shortcut',
] as const);

/** Undefined for anything but a well-formed message. */
export const readFrameMessage = (data: unknown): FromFrame | undefined => fromFrame.safeParse(data).data;
