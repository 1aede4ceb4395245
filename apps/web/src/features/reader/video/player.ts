import type { Target } from '@postil/annotations';
import type { MediaTime } from '@postil/documents/core';
import type { Passage } from '@postil/reader-frame';

/** What the rest of the reader may ask of the video beside the page. */
export interface Player {
  /** When a passage is said. Undefined outside the transcript. */
  timeOf(passage: Passage): MediaTime | undefined;
  /** When a note is, in this edition: by its words if they are found, and otherwise by the time that it keeps. */
  momentOf(place: Target, position: number | null | undefined): MediaTime | undefined;
  goTo(seconds: number): void;
  playFrom(seconds: number): void;
}
