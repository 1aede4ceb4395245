import type { Article } from '../article';
import { attach } from './attach';
import type { Paper } from './gestures';
import { settingOf } from './setting';

const WHOLE_PAGE = { quote: { exact: '', prefix: '', suffix: '' }, position: 0 };

export const articlePaper = (article: Article): Paper => ({
  async place(points) {
    const { span, ...fit } = attach(article.text, points);
    const passage = (await article.describe(span)) ?? WHOLE_PAGE;
    return {
      passage,
      span: { start: passage.position, end: passage.position + passage.quote.exact.length },
      ...fit,
    };
  },
  settingOf: (span, stroke) => settingOf(article.text, span, stroke),
});
