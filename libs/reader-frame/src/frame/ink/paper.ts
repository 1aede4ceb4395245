import type { Span } from '@postil/anchoring';
import type { Stroke } from '@postil/annotations';
import type { Passage } from '../../article-frame.types';
import type { Point } from '../geometry';
import type { InkLayout } from './refit';

export interface StrokePlace extends Pick<Stroke, 'fit' | 'picture'> {
  passage: Passage;
  /** Where that passage is. */
  span: Span;
}

/** What ink is drawn on: an article, or the pages of a PDF. */
export interface Paper {
  /** Finds what a stroke, in page pixels, belongs to. */
  place(points: Point[]): Promise<StrokePlace>;
  /** Measures what a stroke is attached to. It has no lines while that is hidden or missing. */
  layoutOf(span: Span, stroke: Pick<Stroke, 'fit' | 'picture'>): InkLayout;
  /** Its text wraps at the screen's width. */
  readonly reflows?: boolean;
}

export const picturesIn = (body: Element): Element[] => [
  ...body.querySelectorAll('img, video, canvas, svg:not(svg *)'),
];

/** Pictures have no text to quote, so a stroke counts them from its passage. This is number 0. */
export const firstPictureAfter = (body: Element, range: Range | undefined): number =>
  range ? picturesIn(body).filter((picture) => range.comparePoint(picture, 0) < 0).length : 0;

export const pictureOf = (
  { picture = 0 }: Pick<Stroke, 'picture'>,
  body: Element,
  range: Range | undefined,
): Element | undefined => picturesIn(body)[firstPictureAfter(body, range) + picture];
