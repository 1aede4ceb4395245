import type { Section } from './article-text';
import { locate } from './locate';
import type { Span } from './quote';
import { indexText, type TextIndex } from './match/text-index';
import { wordsOf } from './match/words';

/** An old-style anchor: a section by its id or heading, and perhaps some text in it. */
export interface SectionAnchor {
  id?: string;
  heading?: string;
  text?: string;
}

/** Headings gain numbers and edit links, and ids write spaces as underscores. */
function nameKey(name: string): string {
  const bare = name.replace(/\[[^\]]*\]\s*$/, '').replace(/^\d+(\.\d+)*\.?\s+(?=\D)/, '');
  return [...wordsOf(bare)].map(({ key }) => (/^\p{P}/u.test(key) ? '' : key)).join('');
}

/** Undoes percent-encoding, and MediaWiki's older form of it with full stops. */
function decodeId(id: string): string {
  try {
    return decodeURIComponent(id.replace(/\.([0-9A-F]{2})/g, '%$1'));
  } catch {
    return id;
  }
}

function findSection(text: string, sections: Section[], anchor: SectionAnchor): Section | undefined {
  const id = anchor.id?.replace(/^#/, '');
  const headingOf = (section: Section): string => nameKey(text.slice(section.start, section.headingEnd));
  const byId = sections.find((section) => id !== undefined && section.ids.includes(id));
  const names = [anchor.heading, id && decodeId(id)].flatMap((name) => (name && nameKey(name)) || []);
  // Scrapers number their ids afresh in each edition, so a heading that disagrees overrules one.
  if (byId && (!anchor.heading || headingOf(byId) === names[0])) return byId;
  for (const name of names) {
    const named = sections.filter(
      (section) => headingOf(section) === name || section.ids.some((own) => nameKey(decodeId(own)) === name),
    );
    if (named.length === 1) return named[0];
  }
  return undefined;
}

/** The anchor's text within its section or, when it names no text, the section's heading. */
export function locateSection(
  index: TextIndex,
  sections: Section[],
  anchor: SectionAnchor,
): Span | undefined {
  const section = findSection(index.text, sections, anchor);
  if (!anchor.text?.trim()) return section && { start: section.start, end: section.headingEnd };
  const quote = { exact: anchor.text, prefix: '', suffix: '' };
  if (!section) return locate(index, quote);
  const span = locate(indexText(index.text.slice(section.start, section.end)), quote);
  return span && { start: section.start + span.start, end: section.start + span.end };
}
