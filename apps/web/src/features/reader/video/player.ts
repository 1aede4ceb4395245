import type { Target } from '@postil/annotations';
import type { MediaTime } from '@postil/documents/core';
import type { Passage, Resource } from '@postil/reader-frame';

/** The transcript that is on view. The page's text holds the others too. */
export interface ShownTranscript {
  language: string;
  /** Whether this place in the text is in another language's transcript. */
  hides(position: number): boolean;
  /** The page, as it would be if it opened in this language. */
  page(entry: Resource): Resource;
}

/** What the rest of the reader may ask of the video beside the page. */
export interface Player {
  shown?: ShownTranscript;
  /** When a passage is said. Undefined outside the transcript. */
  timeOf(passage: Passage): MediaTime | undefined;
  /** When a note is, in this edition: by its words if they are found, and otherwise by the time that it keeps. */
  momentOf(place: Target, position: number | null | undefined): MediaTime | undefined;
  goTo(seconds: number): void;
  playFrom(seconds: number): void;
}
