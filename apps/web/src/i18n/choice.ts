import { pause } from '@postil/network';
import { keepTrying } from '../lib/keep-trying';
import { savedStore } from '../lib/saved-store';
import { type Catalogue, ENGLISH, type Language, negotiate } from './languages';
import { speaking } from './translate';

/** A language's code, or nothing to follow the browser. */
export const chosenLanguage = savedStore('language', '');

const catalogues = import.meta.glob<string>('./catalogues/*.json', {
  // Fetched as data, because a browser never retries a script that it once failed to import.
  query: '?url&no-inline',
  import: 'default',
  eager: true,
});

async function loadCatalogue(language: Language): Promise<Catalogue> {
  if (language === speaking.get().language) return speaking.get().catalogue;
  if (language === ENGLISH) return {};
  const response = await fetch(catalogues[`./catalogues/${language.code}.json`] as string);
  if (!response.ok) throw new Error(`The ${language.code} catalogue answered ${response.status}`);
  return (await response.json()) as Catalogue;
}

let latestRequest = 0;

async function speak(code: string): Promise<void> {
  const request = ++latestRequest;
  const { language, locale } = negotiate([code, ...navigator.languages]);
  const catalogue = await loadCatalogue(language);
  if (request !== latestRequest) return;
  document.documentElement.lang = language.code;
  document.documentElement.dir = language.direction;
  if (locale !== speaking.get().locale) speaking.set({ language, locale, catalogue });
}

/** Rejects, and changes nothing, when the catalogue is out of reach. */
export async function chooseLanguage(code: string): Promise<void> {
  await speak(code);
  chosenLanguage.set(code);
}

/** On a stalled network, English now is better than a blank page. */
const LONGEST_WAIT_MS = 3000;

/** Resolves once the first screen can be drawn. */
export function startLanguage(): Promise<unknown> {
  const speakChosen = (): Promise<void> => speak(chosenLanguage.get());
  const follow = (): Promise<void> => speakChosen().catch(console.warn);
  chosenLanguage.subscribe(follow);
  addEventListener('languagechange', follow);
  addEventListener('online', follow);
  const first = speakChosen().catch(() => void keepTrying(speakChosen));
  return Promise.race([first, pause(LONGEST_WAIT_MS)]);
}
