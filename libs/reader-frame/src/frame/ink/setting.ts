import type { DomText, Span } from '@postil/anchoring';
import type { Stroke } from '@postil/annotations';
import { column, emOf, isOnView, linesOf, onPage } from '../measure';
import type { Setting } from './refit';

export const pictures = (): Element[] => [
  ...document.body.querySelectorAll('img, video, canvas, svg:not(svg *)'),
];

/** Pictures have no text to quote, so a stroke counts them from its passage. This is number 0. */
export function firstPictureAfter(range: Range | undefined): number {
  return range ? pictures().filter((picture) => range.comparePoint(picture, 0) < 0).length : 0;
}

export function settingOf(
  text: DomText,
  span: Span,
  { fit, picture = 0 }: Pick<Stroke, 'fit' | 'picture'>,
): Setting {
  const range = text.toRange(span);
  // A margin and a picture do not change with the size of the words that happen to be quoted.
  const em = emOf(fit || !range ? document.body : range.startContainer);
  const pageWidth = document.documentElement.clientWidth;
  if (fit === 'picture') {
    const element = pictures()[firstPictureAfter(range) + picture];
    return {
      em,
      pageWidth,
      lines: element && isOnView(element) ? [onPage(element.getBoundingClientRect())] : [],
    };
  }
  const { left, right, top } = column();
  const lines = range ? linesOf(range) : [{ left, right, top, bottom: top + em }];
  return { em, pageWidth, lines: fit === 'margin' ? lines.map((line) => ({ ...line, left, right })) : lines };
}
