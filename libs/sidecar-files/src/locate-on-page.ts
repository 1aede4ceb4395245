import { type ArticleText, LazyLocator, type Span } from '@postil/anchoring';
import type { Target } from '@postil/annotations';

/** What only its page can say of a quote. */
export interface Located {
  position: number;
  /** The topmost heading above it, but for the page's own title. */
  section?: string;
  /** The quote's words, with the line breaks between its paragraphs, which a stored quote lacks. */
  passage: string;
}

/** This much of a line is enough to find its start or end in a quote. */
const EDGE_LENGTH = 16;

/** `words` may differ from the page's `lines`: by formulas that are written out, or by being from another edition. */
function withBreaks(words: string, lines: string[]): string {
  if (lines.join(' ') === words) return lines.join('\n');
  let [result, done] = ['', 0];
  lines.slice(1).forEach((line, before) => {
    const [tail, head] = [lines[before]!.slice(-EDGE_LENGTH), line.slice(0, EDGE_LENGTH)];
    const reach = words.slice(done, done + 2 * lines[before]!.length + 200);
    const [afterTail, beforeHead] = [reach.indexOf(`${tail} `), reach.indexOf(` ${head}`)];
    const gap = afterTail >= 0 ? afterTail + tail.length : beforeHead;
    if (gap < 0) return;
    result += `${reach.slice(0, gap)}\n`;
    done += gap + 1;
  });
  return result + words.slice(done);
}

function locatorOn(
  page: ArticleText & { title?: string; archiveId?: string },
): (place: Target) => Located | undefined {
  const { text, title, archiveId } = page;
  const headings = page.sections
    .map((section) => ({ ...section, text: text.slice(section.start, section.headingEnd) }))
    .filter((heading) => heading.text !== title && (heading.level > 1 || heading.end < text.length));
  const locator = new LazyLocator(text);
  function spanOf({ quote, position = -1, archiveId: madeIn }: Target): Span | undefined {
    if (!quote?.exact) return undefined;
    const sameEdition = archiveId !== undefined && madeIn === archiveId;
    return locator.locate(quote, { position: position < 0 ? undefined : position, sameEdition });
  }
  return (place) => {
    const span = spanOf(place);
    return (
      span && {
        position: span.start,
        section: headings.find(({ start, end }) => start <= span.start && span.start <= end)?.text,
        passage: withBreaks(
          place.quote!.tex ?? place.quote!.exact,
          text.slice(span.start, span.end).split('\n'),
        ),
      }
    );
  };
}

/** Reads each page once. A place whose page or passage cannot be had is left out. */
export async function locateAll(
  places: Target[],
  readPage: (place: Target) => Promise<Parameters<typeof locatorOn>[0] | undefined>,
): Promise<Map<Target, Located>> {
  const pages = new Map<string, Target[]>();
  for (const place of places.filter(({ quote, page }) => quote?.exact && page === undefined)) {
    const key = `${place.work}/${place.path}`;
    if (!pages.get(key)?.push(place)) pages.set(key, [place]);
  }
  const found = new Map<Target, Located>();
  for (const onPage of pages.values()) {
    const page = await readPage(onPage[0]!).catch(() => undefined);
    const locator = page && locatorOn(page);
    for (const place of onPage) {
      const located = locator?.(place);
      if (located) found.set(place, located);
    }
  }
  return found;
}
