export type Catalogue = Record<string, string>;

export interface Language {
  /** A BCP 47 primary tag, and the name of the catalogue's file. */
  code: string;
  /** In the language itself, so that its readers can find it whatever is on the screen. */
  name: string;
  direction: 'ltr' | 'rtl';
  /** Translated by a language model, and checked by no person. */
  byModel?: boolean;
}

export const ENGLISH: Language = { code: 'en', name: 'English', direction: 'ltr' };

export const LANGUAGES: Language[] = [
  ENGLISH,
  { code: 'fr', name: 'Français', direction: 'ltr', byModel: true },
  { code: 'es', name: 'Español', direction: 'ltr', byModel: true },
  { code: 'ar', name: 'العربية', direction: 'rtl', byModel: true },
];

const primary = (tag: string): string | undefined => tag.toLowerCase().split('-')[0];

/**
 * The first of the wanted tags that Postil speaks. The locale keeps the region of any tag in that language,
 * because dates and digits differ between en-GB and en-US, or ar-EG and ar-MA.
 */
export function negotiate(wanted: readonly string[]): { language: Language; locale: string } {
  const language =
    wanted.map((tag) => LANGUAGES.find(({ code }) => code === primary(tag))).find(Boolean) ?? ENGLISH;
  const regional = wanted.find(
    (tag) => primary(tag) === language.code && /^\w+-([a-z]{2}|\d{3})$/i.test(tag),
  );
  return { language, locale: regional ?? language.code };
}
