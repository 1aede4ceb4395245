import type { Quote } from '@postil/anchoring';

export const COLORS = ['yellow', 'green', 'blue', 'pink', 'orange'] as const;
export type Color = (typeof COLORS)[number];

export const KINDS = ['highlight', 'page-note', 'bookmark', 'drawing', 'voice', 'link', 'reply'] as const;
export type Kind = (typeof KINDS)[number];

/** What a reply without words says of a question. */
export const SIGNALS = ['me-too', 'answered', 'reopened'] as const;
export type QuestionSignal = (typeof SIGNALS)[number];

/** A rectangle's left, top, width and height, in percent of a PDF's page as it is shown. */
export type Area = [number, number, number, number];

/** The path of an imported note whose file named no page. No archive has it, so the note needs reattaching. */
export const NO_PAGE = 'about:blank';

/** A page of a work, or a passage on it. */
export interface Target {
  work: string;
  /** As it was in the edition that was marked; not percent-encoded. */
  path: string;
  title?: string;
  quote?: Quote;
  /** Where the quote began in that edition's text; in a PDF, in that of `page`. Only a hint. */
  position?: number;
  /** In a PDF, counted from 1. Beside a quote it is a hint, and without one it is the place. */
  page?: number;
  /** The number that is printed on that page, where it is another. */
  pageLabel?: string;
  /** The part of that page that was marked, instead of a quote. */
  area?: Area;
  /** In a video, in seconds. Beside a quote it is a hint, and without one it is the place. */
  time?: { start: number; end?: number };
  /** The UUID of that edition. */
  archiveId?: string;
  /** An old-style anchor. It counts only when there is no quote, because no archive was at hand to give one. */
  section?: { id?: string; heading?: string; text?: string };
}

export interface Stroke {
  tool: 'pen' | 'marker';
  color: Color;
  /** Pen width in ems of the passage's font. */
  width: number;
  /** Width and height of the passage's box in ems when the stroke was drawn. */
  box: [number, number];
  /** Flat triples of x, y and pressure. x and y are ems from the box's top left corner. */
  points: number[];
  /** What the box is, if not the passage's words: the margin beside them, or a picture near them. */
  fit?: 'margin' | 'picture';
  /** Which picture, counted from the passage; negative for one before it. */
  picture?: number;
  /** It was drawn as one with the stroke before it, and has the same box. Version 0.1.0 did not say. */
  continues?: boolean;
}

export interface AudioClip {
  /** Lower-case hex SHA-256 of the bytes, which are stored beside the sidecar. */
  hash: string;
  mimeType: string;
  seconds: number;
  /** Loudness from 0 to 100, evenly spread over the clip. */
  peaks: number[];
}

export interface AnnotationRef {
  sidecar: string;
  id: string;
}

/** Where an imported annotation came from. The sidecar that holds it says who imported it. */
export interface Provenance {
  id: string;
  creator?: string;
  /** `editableDigest` as it arrived, which shows whether it was changed here since. */
  digest?: string;
  /** The date that the file gave this version. */
  modified?: string;
  /** The sidecar's owner says that it is their own note, so `creator` does not count. */
  own?: boolean;
  /** An earlier importer rewrote it. */
  edited?: boolean;
  /** Whatever else the file said, kept so that an export can give it back. */
  extra?: Record<string, unknown>;
}

export interface Annotation {
  id: string;
  kind: Kind;
  /** As first made. Never rewritten. A reply repeats the page of its thread. */
  target: Target;
  /** Set when the author chose a new place; it then counts instead of `target`. */
  reattached?: Target;
  color: Color;
  /** Markdown. */
  note: string;
  tags: string[];
  /** In the bin. */
  deleted: boolean;
  /** ISO dates from the author's clock: for showing, never for deciding. */
  created: string;
  modified: string;
  strokes?: Stroke[];
  audio?: AudioClip;
  linkTo?: Target;
  replyTo?: AnnotationRef;
  /** Where a reply's thread stood when it was written. It shows there if the note that it answers is hidden or gone. */
  threadPlace?: Target;
  /** How many replies of the thread its author had seen. Orders a thread without a clock. */
  turn?: number;
  /** Its author wants an answer. */
  question?: boolean;
  /** Makes a reply part of its question's state. It is then neither shown nor counted as a reply. */
  signal?: QuestionSignal;
  /** A name that a file or an earlier release gave. Only a claim: `authorsOf` says who wrote a group note. */
  startedBy?: string;
  imported?: Provenance;
  /** What its author's W3C client said that has no field here. An import keeps the same in `imported`. */
  extra?: Record<string, unknown>;
}

export type AnnotationDraft = Pick<Annotation, 'kind' | 'target'> & Partial<Omit<Annotation, 'id'>>;

/** The place where an annotation is to be shown. */
export const placeOf = (annotation: Annotation): Target => annotation.reattached ?? annotation.target;

/** Its place in one edition. Reattaching it in another does not move it in the edition where it was made. */
export const placeIn = (
  { target, reattached }: Pick<Annotation, 'target' | 'reattached'>,
  archiveId: string,
): Target =>
  reattached && (target.archiveId !== archiveId || reattached.archiveId === archiveId) ? reattached : target;

/** A layer files all its notes under its own name for the work. `names` are all that the work has had. */
export function underName<Note extends Partial<Pick<Annotation, 'target' | 'reattached' | 'threadPlace'>>>(
  note: Note,
  work: string,
  names: string[],
): Note {
  const renamed = (['target', 'reattached', 'threadPlace'] as const).flatMap((field) => {
    const place = note[field];
    return place && place.work !== work && names.includes(place.work)
      ? [[field, { ...place, work }] as const]
      : [];
  });
  return renamed.length > 0 ? { ...note, ...Object.fromEntries(renamed) } : note;
}

/** What orders the places in a document ahead of their `position`: a PDF's page, or a video's time. */
export const stageOf = ({ page, time }: Target): number => page ?? time?.start ?? -1;

/** What a reply to this note keeps as its `threadPlace`. Nothing if the thread is on a whole page. */
export function threadPlaceOf(parent: Annotation): Target | undefined {
  const place = parent.threadPlace ?? placeOf(parent);
  return place.quote || place.page || place.time ? place : undefined;
}
