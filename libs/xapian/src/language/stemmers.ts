export type Stemmer = (word: string) => string;

type Loader = () => Promise<{ stemmer: Stemmer }>;

const fromCollection =
  (language: string): Loader =>
  async () => {
    const stemmer = (await import('snowball-stemmers')).default.newStemmer(language);
    return { stemmer: (word) => stemmer.stem(word) };
  };

/**
 * The Snowball stemmers of Xapian 1.4, by the names that libzim knows them by. They must be of that age: Snowball 3
 * cuts Dutch, German and Turkish differently. Orama lacks two languages, and its English is Porter's older one.
 */
const LOADERS: Record<string, Loader> = {
  'ar ara arabic': () => import('@orama/stemmers/arabic'),
  'ca cat catalan': fromCollection('catalan'),
  'da dan danish': () => import('@orama/stemmers/danish'),
  'de deu german': () => import('@orama/stemmers/german'),
  'en eng english': async () => ({ stemmer: (await import('porter2')).stem }),
  'es spa spanish': () => import('@orama/stemmers/spanish'),
  'eu eus basque': fromCollection('basque'),
  'fi fin finnish': () => import('@orama/stemmers/finnish'),
  'fr fra french': () => import('@orama/stemmers/french'),
  'ga gle irish': () => import('@orama/stemmers/irish'),
  'hu hun hungarian': () => import('@orama/stemmers/hungarian'),
  'hy hye armenian': () => import('@orama/stemmers/armenian'),
  'id ind indonesian': () => import('@orama/stemmers/indonesian'),
  'it ita italian': () => import('@orama/stemmers/italian'),
  'lt lit lithuanian': () => import('@orama/stemmers/lithuanian'),
  'ne nep nepali': () => import('@orama/stemmers/nepali'),
  'nl nld dutch': () => import('@orama/stemmers/dutch'),
  'no nor nb nob nn nno norwegian': () => import('@orama/stemmers/norwegian'),
  'pt por portuguese': () => import('@orama/stemmers/portuguese'),
  'ro ron romanian': () => import('@orama/stemmers/romanian'),
  'ru rus russian': () => import('@orama/stemmers/russian'),
  'sv swe swedish': () => import('@orama/stemmers/swedish'),
  'ta tam tamil': () => import('@orama/stemmers/tamil'),
  'tr tur turkish': () => import('@orama/stemmers/turkish'),
};

/** For any other language, words stay as they are. */
export async function loadStemmer(language: string): Promise<Stemmer> {
  const load = Object.entries(LOADERS).find(([names]) => names.split(' ').includes(language))?.[1];
  return load ? (await load()).stemmer : (word) => word;
}
