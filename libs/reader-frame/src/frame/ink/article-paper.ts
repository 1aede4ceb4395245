import type { DomText, Span } from '@postil/anchoring';
import type { Stroke } from '@postil/annotations';
import type { Article } from '../article';
import { column, emOf, isRendered, isRightToLeft, linesOf, onPage } from '../measure';
import { attach } from './attach';
import { type Paper, pictureOf } from './paper';
import type { InkLayout } from './refit';

const WHOLE_PAGE = { quote: { exact: '', prefix: '', suffix: '' }, position: 0 };

function layoutOf(text: DomText, span: Span, { fit, picture }: Pick<Stroke, 'fit' | 'picture'>): InkLayout {
  const range = text.toRange(span);
  // A margin and a picture do not change with the size of the words that happen to be quoted.
  const em = emOf(fit || !range ? document.body : range.startContainer);
  const pageWidth = document.documentElement.clientWidth;
  if (fit === 'picture') {
    const element = pictureOf({ picture }, document.body, range);
    return {
      em,
      pageWidth,
      lines: element && isRendered(element) ? [onPage(element.getBoundingClientRect())] : [],
    };
  }
  const { left, right, top } = column();
  const lines = range ? linesOf(range) : [{ left, right, top, bottom: top + em }];
  return {
    em,
    pageWidth,
    isRightToLeft: isRightToLeft(range?.startContainer ?? document.body),
    lines: fit === 'margin' ? lines.map((line) => ({ ...line, left, right })) : lines,
  };
}

export const articlePaper = (article: Article): Paper => ({
  reflows: true,
  async place(points) {
    const { span, ...fit } = attach(article.text, points);
    const passage = (await article.describe(span)) ?? WHOLE_PAGE;
    return {
      passage,
      span: { start: passage.position, end: passage.position + passage.quote.exact.length },
      ...fit,
    };
  },
  layoutOf: (span, stroke) => layoutOf(article.text, span, stroke),
});
