import {
  type ArticleText,
  describeSpan,
  indexParts,
  LazyLocator,
  locateInParts,
  locateSection,
  type Quote,
  type Span,
  spansInParts,
} from '@postil/anchoring';
import type { Target } from '@postil/annotations';
import { type Part, pathForNote } from '@postil/documents/core';

/** In a PDF, `page` is the one on which it starts. */
export type Place = Quote & { path: string; page?: number };
export type Placer = (target: Target) => Place | undefined;

const WHOLE: Quote = { exact: '', prefix: '', suffix: '' };

export const isWholePage = ({ quote, section }: Target): boolean => !quote?.exact && !section;

/** Describing flattens the text, which for each of many notes would copy a whole book. */
function quoter(text: string): (span: Span | undefined) => Quote | undefined {
  const flat = text.replaceAll('\n', ' ');
  return (span) => span && describeSpan(flat, span)?.quote;
}

export function placerOnPage(page: ArticleText & { path: string }, archiveId?: string): Placer {
  const { path, text, sections } = page;
  const [locator, quoteOf] = [new LazyLocator(text), quoter(text)];
  return (target) => {
    if (isWholePage(target)) return { path, ...WHOLE };
    const { quote, position } = target;
    const sameEdition = archiveId !== undefined && target.archiveId === archiveId;
    const found = quoteOf(
      quote
        ? locator.locate(quote, { position, sameEdition })
        : locateSection(locator.index, sections, target.section!),
    );
    return found && { path, ...found };
  };
}

/** Looks in all of a PDF or an EPUB at `file`. */
export function placerInBook(file: string, parts: Part[], archiveId?: string): Placer {
  const book = indexParts(parts);
  const quoteOf = quoter(book.index.text);
  return (target) => {
    const { page, position, section } = target;
    if (isWholePage(target))
      return page === undefined
        ? { path: file, ...WHOLE }
        : parts[page - 1]?.page
          ? { path: file, ...WHOLE, page }
          : undefined;
    const quote = target.quote ?? { ...WHOLE, exact: section?.text ?? section?.heading ?? '' };
    const sameEdition = archiveId !== undefined && target.archiveId === archiveId;
    const span = locateInParts(book, quote, { part: page && page - 1, position, sameEdition });
    const part = span && parts[spansInParts(book, span)[0]?.part ?? -1];
    const found = quoteOf(span);
    return part && found && { path: pathForNote(part), ...found, ...(part.page && { page: part.page }) };
  };
}
