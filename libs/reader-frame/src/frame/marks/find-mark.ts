import { type ArticleText, locate, locateSection, type Span, type TextIndex } from '@postil/anchoring';
import type { Mark } from '../../article-frame.types';

const WHOLE_PAGE: Span = { start: 0, end: 0 };

/** Where a mark is in a page of the archive `shownArchive`. Undefined when its passage is gone. */
export function findMark(
  { quote, position, archiveId, section }: Mark,
  { sections }: ArticleText,
  index: TextIndex,
  shownArchive: string,
): Span | undefined {
  if (quote?.exact) return locate(index, quote, { position, sameEdition: archiveId === shownArchive });
  return section ? locateSection(index, sections, section) : WHOLE_PAGE;
}
