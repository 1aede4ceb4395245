import { foldText } from '@postil/zim/text';

/** In these scripts a word begins after a space. Chinese has none, and Arabic joins its article to the noun. */
const SPACED_SCRIPT = /^[\p{sc=Latin}\p{sc=Cyrillic}\p{sc=Greek}]/u;

function holds(label: string, word: string): boolean {
  if (!SPACED_SCRIPT.test(word)) return label.includes(word);
  return ` ${label}`
    .split(word)
    .slice(0, -1)
    .some((before) => /\P{L}$/u.test(before));
}

/** The items whose label holds every typed word, whatever its case and accents: those that start with them first. */
export function matching<T>(items: T[], typed: string, labelOf: (item: T) => string): T[] {
  const query = foldText(typed).trim();
  if (!query) return items;
  const words = query.split(/\s+/);
  const rank = (label: string): number => {
    if (!words.every((word) => holds(label, word))) return 0;
    return label === query ? 3 : label.startsWith(query) ? 2 : 1;
  };
  return items
    .map((item) => ({ item, rank: rank(foldText(labelOf(item))) }))
    .filter(({ rank }) => rank > 0)
    .sort((a, b) => b.rank - a.rank)
    .map(({ item }) => item);
}
