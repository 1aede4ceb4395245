import {
  type ArticleText,
  describeSpan,
  indexText,
  locate,
  locateSection,
  pageKey,
  type Quote,
  type TextIndex,
} from '@postil/anchoring';
import { readHtml } from '@postil/anchoring/html';
import type { Target } from '@postil/annotations';
import { type Archive, findPage, foldText, isHtml, type Item, suggestTitles } from '@postil/zim';

export type Place = Quote & { path: string };
type Page = ArticleText & { path: string; index: TextIndex };

const NAMESAKES_TRIED = 20;
const LONGEST_TITLE = 1000;

async function readPage(archive: Archive, item: Item): Promise<Page> {
  const content = item.mimeType.startsWith('text/') || isHtml(item) ? await archive.readText(item) : '';
  const article = isHtml(item)
    ? readHtml(content)
    : { text: content.replace(/\s+/g, ' ').trim(), sections: [] };
  return { ...article, path: item.path, index: indexText(article.text) };
}

/** An article renamed with no redirect has most often changed its case, or gained or lost a word in brackets. */
async function findNamesakes(archive: Archive, { path, title }: Target): Promise<Item[]> {
  const bare = (name: string): string => name.replaceAll('_', ' ').replace(/\s*\([^)]*\)$/, '');
  const name = bare((title ?? pageKey(path)).slice(0, LONGEST_TITLE));
  const suggestions = await suggestTitles(archive, name, NAMESAKES_TRIED);
  const namesakes = suggestions.filter((other) => foldText(bare(other.title)) === foldText(name));
  return (await Promise.all(namesakes.map((other) => archive.findItem(other.path)))).flatMap(
    (item) => item ?? [],
  );
}

const isWholePage = ({ quote, section }: Target): boolean => !quote?.exact && !section;

function placeOn(page: Page, target: Target, archiveId: string): Place | undefined {
  const { path, index, sections, text } = page;
  if (isWholePage(target)) return { path, exact: '', prefix: '', suffix: '' };
  const span = target.quote
    ? locate(index, target.quote, { position: target.position, sameEdition: target.archiveId === archiveId })
    : locateSection(index, sections, target.section!);
  const passage = span && describeSpan(text, span);
  return passage && { path, ...passage.quote };
}

/** The places of targets that share a path. */
async function placesOf(archive: Archive, targets: Target[]): Promise<(Place | undefined)[]> {
  const { path } = targets[0]!;
  const item = (await findPage(archive, path)) ?? (await findPage(archive, pageKey(path)));
  const items = item ? [item] : await findNamesakes(archive, targets[0]!);
  const pages = await Promise.all(items.map((one) => readPage(archive, one)));
  return targets.map((target) => {
    // Only a quote can show that a namesake is the same article.
    if (!item && !target.quote?.exact) return undefined;
    const places = pages.flatMap((page) => placeOn(page, target, archive.id) ?? []);
    return places.length === 1 ? places[0] : undefined;
  });
}

/** Where each target stands in an archive. One that needs reattaching has no place. */
export async function findPlaces(
  archive: Archive,
  targets: Target[],
): Promise<Map<Target, Place | undefined>> {
  const pages = new Map<string, Target[]>();
  for (const target of targets) if (!pages.get(target.path)?.push(target)) pages.set(target.path, [target]);
  const places = new Map<Target, Place | undefined>();
  for (const onPage of pages.values())
    for (const [i, place] of (await placesOf(archive, onPage)).entries()) places.set(onPage[i]!, place);
  return places;
}
