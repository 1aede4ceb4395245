import { decodeText, isPage, openDocuments, scanHtml } from '@postil/documents';
import { type Archive, suggestTitles, type TitleSuggestion } from '@postil/zim';
import { categoryPrefixOf } from '../select/category';
import { CONTENTS_PATH } from '../select/growth';
import { resolveAll } from '../select/resolve-all';

/** Articles and categories that match what was typed. With nothing typed, the shelf or what the main page links to. */
export async function suggestTopics(
  archive: Archive,
  typed: string,
  limit: number,
): Promise<TitleSuggestion[]> {
  const found = typed.trim() ? await matching(archive, typed.trim(), limit) : await featured(archive, limit);
  const byPath = new Map(found.map((each) => [each.path, each]));
  byPath.delete(CONTENTS_PATH);
  return [...byPath.values()].slice(0, limit);
}

async function matching(archive: Archive, typed: string, limit: number): Promise<TitleSuggestion[]> {
  const prefix = await categoryPrefixOf(archive);
  const [titles, categories] = await Promise.all([
    (await openDocuments(archive)).suggest(typed, limit),
    prefix ? suggestTitles(archive, prefix + typed, Math.ceil(limit / 3)) : [],
  ]);
  return [...titles.slice(0, 1), ...categories, ...titles.slice(1)];
}

async function featured(archive: Archive, limit: number): Promise<TitleSuggestion[]> {
  const documents = await openDocuments(archive);
  const shelf = (await documents.shelf()).slice(0, limit);
  if (shelf.length > 0) return shelf.map(({ title, files }) => ({ title, path: files[0]!.path }));
  const main = await documents.find('');
  if (main?.kind !== 'page') return [];
  const { links } = scanHtml(main.path, decodeText({ ...main, bytes: await main.read() }));
  const paths = [...links.keys()].slice(0, limit * 3);
  const entries = await archive.findEntries(paths);
  const items = await resolveAll(
    archive,
    paths.flatMap((path) => entries.get(path) ?? []),
  );
  return items.flatMap((item) => (item && isPage(item) ? { title: item.title, path: item.path } : []));
}
