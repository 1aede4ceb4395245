import type { Facets } from '@postil/api-schema';
import { foldText } from '@postil/zim';

export interface Filterable {
  name: string;
  title: string;
  description: string;
  language: string;
  tags: string[];
  category?: string;
  sizeBytes: number | null;
}

export interface Filter {
  q?: string;
  lang?: string;
  category?: string;
  tag?: string;
  maxBytes?: number;
}

const MAX_FACETS = 500;

export const splitList = (text = ''): string[] =>
  text
    .split(/[,;]/)
    .map((item) => item.trim())
    .filter(Boolean);

/** Archives say `fra`, and people and other catalogues `fr` or `fr-CA`. */
export function languageKey(code: string): string {
  try {
    return new Intl.Locale(code).language;
  } catch {
    return code.toLowerCase();
  }
}

export function matcherFor({ q = '', lang, category, tag, maxBytes }: Filter): (item: Filterable) => boolean {
  const words = foldText(q).split(/\s+/).filter(Boolean);
  const languages = splitList(lang).map(languageKey);
  const categories = splitList(category).map(foldText);
  const tags = splitList(tag).map(foldText);
  const hasWords = (text: string): boolean => words.every((word) => text.includes(word));
  return (item) =>
    (maxBytes === undefined || (item.sizeBytes ?? Infinity) <= maxBytes) &&
    (!categories.length || categories.includes(foldText(item.category ?? ''))) &&
    (!languages.length || splitList(item.language).some((code) => languages.includes(languageKey(code)))) &&
    tags.every((wanted) => item.tags.some((each) => foldText(each) === wanted)) &&
    (!words.length || hasWords(foldText(`${item.title} ${item.name} ${item.description}`)));
}

/** Counts the items that have each value. */
export function facetsOf<Item>(items: Item[], valuesOf: (item: Item) => string[]): Facets {
  const counts = new Map<string, number>();
  for (const item of items)
    for (const value of new Set(valuesOf(item))) if (value) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts]
    .map(([value, count]) => ({ value, count }))
    .sort((a, b) => b.count - a.count || a.value.localeCompare(b.value))
    .slice(0, MAX_FACETS);
}
