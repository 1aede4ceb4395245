import { plainTitle } from '@postil/zim/text';
import type { Span, Steps } from '@postil/anchoring';
import { decodeText } from '@postil/saved-text';
import type { Part } from './document';
import { type PageText, plainPage, readHtmlInSteps, wordingOf } from './html/page-text';
import { kindOf } from './kinds';

/** A part with its sections, roles and links. */
export type FullPart = Part & PageText;

/** A document, or one part of it, as one text. */
export interface DocumentText extends PageText {
  path: string;
  title: string;
  /** Where each part lies in the text. A line break stands between two. */
  parts: (Omit<Part, 'text'> & Span)[];
}

/** What a page or a text file reads as. */
export interface PageSource {
  path: string;
  title: string;
  mimeType: string;
  bytes: Uint8Array;
}

const paragraphsOf = (text: string): string =>
  text.trim().replace(/\s+/g, (gap) => (/\n\s*\n/.test(gap) ? '\n' : ' '));

export function* partInSteps(source: PageSource): Steps<FullPart> {
  const { path, title, mimeType } = source;
  const content = decodeText(source);
  if (kindOf(mimeType) !== 'page') return { ...plainPage(paragraphsOf(content)), path, title: title || path };
  const page = yield* readHtmlInSteps(content);
  return { ...page, path, title: plainTitle(title || page.title || path, path) };
}

export const withPlainText = (part: Part): FullPart => ({ ...plainPage(part.text), ...part });

/** The links of a book's parts count from different places, so only a lone part keeps its own. */
export function joinParts({ path, title }: Pick<Part, 'path' | 'title'>, parts: FullPart[]): DocumentText {
  const joined: DocumentText = { ...plainPage(''), path, title, parts: [] };
  let offset = 0;
  const moved = <Each extends Span>(span: Each): Each => ({
    ...span,
    start: span.start + offset,
    end: span.end + offset,
  });
  for (const { path, title, page, text, sections, stretches, unsearched } of parts) {
    joined.parts.push(moved({ path, title, page, start: 0, end: text.length }));
    for (const each of sections)
      joined.sections.push({ ...moved(each), headingEnd: each.headingEnd + offset });
    for (const each of stretches) joined.stretches.push(moved(each));
    for (const each of unsearched) joined.unsearched.push(moved(each));
    offset += text.length + 1;
  }
  const lone = parts.length === 1 ? parts[0] : undefined;
  const text = parts.map((part) => part.text).join('\n');
  return { ...joined, text, links: lone?.links ?? [], base: lone?.base };
}

/** What search reads and quotes: the wording, less a first heading that only repeats the title. */
export function searchedTextOf(page: PageText & { title: string }): string {
  const wording = wordingOf(page).normalize('NFC');
  const opening = `${page.title.normalize('NFC')}\n`;
  return page.sections.length > 0 && wording.startsWith(opening) ? wording.slice(opening.length) : wording;
}
