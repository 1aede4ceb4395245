import type { Archive } from '@postil/zim';

/** The name of MediaWiki's category namespace in the larger Wikipedias. */
const NAMES =
  'Category|Catégorie|Kategorie|Categoría|Categoria|Categorie|Kategoria|Kategori|Kategória|Luokka|Jamii|Thể_loại|' +
  'Категория|Категорія|Категорија|Катэгорыя|Κατηγορία|تصنيف|رده|زمرہ|קטגוריה|श्रेणी|বিষয়শ্রেণী|หมวดหมู่|분류|分类|分類';
const CATEGORY_PATH = new RegExp(`^(A/|U/)?(${NAMES}):`);

export const isCategory = ({ path }: { path: string }): boolean => CATEGORY_PATH.test(path);

const prefixes = new WeakMap<Archive, string | undefined>();

/** What the titles of this archive's categories start with. Undefined if it has none, as most have not. */
export async function categoryPrefixOf(archive: Archive): Promise<string | undefined> {
  if (prefixes.has(archive)) return prefixes.get(archive);
  // Over a network, each name would cost a search of the directory.
  const names = NAMES.split('|').slice(0, archive.source.remote ? 1 : undefined);
  let prefix: string | undefined;
  for (const name of names) {
    const first = await archive.firstEntryFrom(`${archive.hasNewNamespaces ? '' : 'A/'}${name}:`);
    prefix = first && CATEGORY_PATH.exec(first.path)?.[2]?.replaceAll('_', ' ').concat(':');
    if (prefix) break;
  }
  prefixes.set(archive, prefix);
  return prefix;
}
