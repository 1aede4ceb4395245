const englishNames = new Intl.DisplayNames('en', { type: 'language', fallback: 'none' });

/** PostgreSQL names its stemmers in English, so `fra` gives `french`, whether or not there is such a stemmer. */
export function stemmerOf(language: string): string {
  const code = /^[a-z]{2,3}\b/i.exec(language.trim())?.[0];
  const name = code && englishNames.of(code)?.toLowerCase();
  return /^[a-z]+/.exec(name ?? '')?.[0] ?? 'simple';
}
