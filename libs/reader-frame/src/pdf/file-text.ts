import {
  describeSpan,
  firstIndex,
  indexParts,
  indexPartsInSteps,
  locateInParts,
  type PartsIndex,
  type Span,
} from '@postil/anchoring';
import type { PdfFile } from '@postil/documents/pdf';
import type { Mark, Passage } from '../article-frame.types';
import { ask } from '../frame/host';
import { inSlices } from '../frame/scheduling';
import { PAGE_HEIGHT, PAGE_SPAN, pdfPageAt, pdfPosition } from '../pdf-measures';

/** Some pages in a row as one text, and the way between its offsets and positions in the file. */
export class JoinedPages {
  constructor(
    readonly parts: PartsIndex,
    private readonly firstPage = 1,
  ) {}

  positionOf(offset: number): number {
    const { spans } = this.parts;
    const part = Math.max(0, firstIndex(spans.length, (i) => spans[i]!.start > offset) - 1);
    return pdfPosition(this.firstPage + part, offset - spans[part]!.start);
  }

  offsetOf(position: number): number {
    const span = this.parts.spans[pdfPageAt(position) - this.firstPage];
    return span ? Math.min(span.end, span.start + (position % PAGE_SPAN)) : this.parts.index.text.length;
  }

  inFile({ start, end }: Span): Span {
    return { start: this.positionOf(start), end: this.positionOf(end) };
  }
}

/**
 * The file's text. That of the pages at hand is read here. The whole comes from the app, and only when marks or
 * Find need it, since reading it here would fetch every byte.
 */
export class FileText {
  whole?: JoinedPages;
  labels?: string[];
  /** Called when the whole text has come, or changed. */
  onWhole?: () => void;
  private readonly pages = new Map<number, string>();
  private loading?: Promise<JoinedPages | undefined>;
  private described?: { key: string; passage: Promise<Passage | undefined> };

  constructor(
    private readonly file: PdfFile,
    private readonly archiveId: string,
  ) {}

  textOf(page: number): string | undefined {
    return this.pages.get(page);
  }

  /** Reads the page if it is not at hand. */
  async read(page: number): Promise<string> {
    return this.pages.get(page) ?? (await this.file.text(page)).text;
  }

  learn(page: number, text: string): void {
    const isNews = this.pages.get(page) !== text;
    this.pages.set(page, text);
    // A text that the device kept from an earlier release may differ, and the page on view is the truth.
    if (isNews && this.whole) this.loading = this.loading?.then(() => this.index());
  }

  /** Undefined if it cannot be had now. The next call tries again. */
  loadWhole(): Promise<JoinedPages | undefined> {
    return (this.loading ??= ask('pdfTexts', {}).then((texts) => {
      if (!texts) return (this.loading = undefined);
      texts.forEach((text, i) => this.pages.has(i + 1) || this.pages.set(i + 1, text));
      return this.index();
    }));
  }

  /** The page's number and label, as a target has them. */
  pageOf(page: number): Pick<Passage, 'page' | 'pageLabel'> {
    const label = this.labels?.[page - 1];
    return label && label !== String(page) ? { page, pageLabel: label } : { page };
  }

  /** Undefined when the span holds no text. A selection is described again at each scroll, so the last is kept. */
  describe(span: Span): Promise<Passage | undefined> {
    const key = `${span.start} ${span.end} ${!!this.whole}`;
    if (this.described?.key !== key) this.described = { key, passage: this.quote(span) };
    return this.described.passage;
  }

  /** What runs past the end of its first page goes on at the top of the next. */
  spanOf({ page = 1, position = 0, quote }: Pick<Mark, 'page' | 'position' | 'quote'>): Span {
    let [last, end] = [page, position + (quote?.exact.length ?? 0)];
    for (let text; (text = this.pages.get(last)) !== undefined && end > text.length; last++)
      end -= text.length + 1;
    return { start: pdfPosition(page, position), end: pdfPosition(last, end) };
  }

  /** Null if the mark's place is gone, and undefined if only the whole text can tell. */
  locate(mark: Mark): Span | null | undefined {
    const { page, position, area, section } = mark;
    const quote = mark.quote ?? (section?.text ? { exact: section.text, prefix: '', suffix: '' } : undefined);
    if (!quote?.exact) {
      const start = page ? pdfPosition(page, ((area?.[1] ?? 0) * PAGE_HEIGHT) / 100) : 0;
      return (page ?? 1) > this.file.pageCount ? null : { start, end: start };
    }
    const sameEdition = mark.archiveId === this.archiveId;
    if (this.whole) {
      const span = locateInParts(this.whole.parts, quote, { part: page && page - 1, position, sameEdition });
      return span ? this.whole.inFile(span) : null;
    }
    if (!page || page > this.file.pageCount || position === undefined) return undefined;
    // On a page that is at hand the words can be checked, which also serves another edition.
    const here = this.pages.get(page)?.replaceAll('\n', ' ');
    const before = sameEdition ? '' : quote.prefix.slice(Math.max(0, quote.prefix.length - position));
    const words = (before + quote.exact + (sameEdition ? '' : quote.suffix)).slice(
      0,
      (here?.length ?? 0) - position + before.length,
    );
    const isThere =
      here === undefined
        ? sameEdition
        : position < here.length && here.startsWith(words, position - before.length);
    return isThere ? this.spanOf(mark) : undefined;
  }

  private async quote({ start, end }: Span): Promise<Passage | undefined> {
    if (end <= start) return undefined;
    const joined = this.whole ?? (await this.around(pdfPageAt(start), pdfPageAt(end)));
    const { index } = joined.parts;
    const passage = describeSpan(
      index.text,
      { start: joined.offsetOf(start), end: joined.offsetOf(end) },
      index,
    );
    if (!passage) return undefined;
    const position = joined.positionOf(passage.position);
    return { quote: passage.quote, position: position % PAGE_SPAN, ...this.pageOf(pdfPageAt(position)) };
  }

  /** With the page on each side, if it is at hand. */
  private async around(first: number, last: number): Promise<JoinedPages> {
    const from = this.pages.has(first - 1) ? first - 1 : first;
    const parts: { text: string }[] = [];
    for (let page = from; page <= last || (page === last + 1 && this.pages.has(page)); page++)
      parts.push({ text: await this.read(page) });
    return new JoinedPages(indexParts(parts), from);
  }

  private async index(): Promise<JoinedPages> {
    const parts = Array.from({ length: this.file.pageCount }, (_, i) => ({
      text: this.pages.get(i + 1) ?? '',
    }));
    this.whole = new JoinedPages(await inSlices(indexPartsInSteps(parts)));
    this.onWhole?.();
    return this.whole;
  }
}
