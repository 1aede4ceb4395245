import { foldText } from '@postil/zim';
import { compareEditions, newestOf } from './editions';
import { languageKey, splitList } from './filters';

export interface KnownWork {
  work: string;
  name: string;
  title: string;
  language: string;
  date: string;
}

/** A work as its newest edition describes it. */
interface Profile {
  newest: KnownWork;
  oldest: KnownWork;
  languages: string[];
  /** The words of its name that say what it is about. */
  words: string[];
}

/** What Kiwix has added to names, and taken out of them, with no change to the content. */
const FILLER = /^(all|mul|maxi|mini|nopic|novid|nodet|www|org|com|net)$/;

function profileOf(editions: KnownWork[]): Profile {
  const newest = newestOf(editions)!;
  const languages = splitList(newest.language).map(languageKey);
  // Where the language is not known, its code is taken to be the name's second word.
  const isLanguage = (word: string, at: number): boolean =>
    word.length <= 3 && (languages.length > 0 ? languages.includes(languageKey(word)) : at === 1);
  const words = foldText(newest.work)
    .split(/[^\p{L}\p{N}]+/u)
    .filter((word, at) => word && !FILLER.test(word) && !isLanguage(word, at))
    .map((word) => word.replace(/s$/, ''));
  return { newest, oldest: [...editions].sort(compareEditions)[0]!, languages, words };
}

function profilesOf(editions: KnownWork[]): Profile[] {
  const byWork = new Map<string, KnownWork[]>();
  for (const each of editions) if (!byWork.get(each.work)?.push(each)) byWork.set(each.work, [each]);
  return [...byWork.values()].map(profileOf);
}

/** One project's selections often share a title, such as "Wikipedia", so a title counts only across projects. */
const likenesses = ({ newest, words }: Profile): string[] => [
  `name ${words.join('')}`,
  `title ${foldText(newest.title)}`,
];

/** Each of `formers` that seems to go on under another name: alike, in its language, and begun after it ended. */
export function likelyRenamings(formers: KnownWork[], others: KnownWork[]): [KnownWork, KnownWork][] {
  const alike = new Map<string, Profile[]>();
  for (const profile of profilesOf(others))
    for (const key of likenesses(profile)) if (!alike.get(key)?.push(profile)) alike.set(key, [profile]);
  return profilesOf(formers).flatMap((former): [KnownWork, KnownWork][] => {
    const spoken =
      former.languages.length > 0 ? former.languages : former.newest.work.split('_').map(languageKey);
    const follows = ({ oldest, languages }: Profile): boolean =>
      oldest.work !== former.newest.work &&
      compareEditions(oldest, former.newest) > 0 &&
      languages.some((language) => spoken.includes(language));
    const [byName = [], byTitle = []] = likenesses(former).map((key) => alike.get(key)?.filter(follows));
    const [best] = byName.length > 0 ? byName : byTitle.filter(({ words }) => words[0] !== former.words[0]);
    return best ? [[former.newest, best.newest]] : [];
  });
}
