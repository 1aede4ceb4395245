import { foldText } from '@postil/zim';
import { isUnspaced, runsOf } from './words';

export const MAX_QUERY_LENGTH = 1000;
const MAX_WORDS = 32;

export interface Query {
  /** Folded, and each once. */
  words: string[];
  /** The words that were typed after a minus sign. */
  excluded: string[];
  /** `words` as they were typed, with any that are repeated. */
  inOrder: string[];
  /** What stood in quotation marks. A phrase after a minus sign is not wanted. */
  quoted: { words: string[]; isWanted: boolean }[];
}

let segmenter: Intl.Segmenter | undefined;

function splitRun(run: string): string[] {
  // Firefox before 125 has no dictionary, and looks for the run as it was typed.
  if (!isUnspaced(run) || !('Segmenter' in Intl)) return [run];
  segmenter ??= new Intl.Segmenter(undefined, { granularity: 'word' });
  return Array.from(segmenter.segment(run), ({ segment }) => segment);
}

const allWordsIn = (text: string): string[] => runsOf(foldText(text)).flatMap(splitRun);
const wordsIn = (text: string): string[] => [...new Set(allWordsIn(text))].slice(0, MAX_WORDS);

/** A mark that follows a letter, as in `12"` or Hebrew's `צה"ל`, opens nothing. */
const QUOTED = /((?<!\S)-)?(?:(?<![\da-z\u00c0-\u06ff])["“„«]|[「『])([^"“”„«»「」『』]*)["“”»」』]/giu;

interface Parts {
  /** With the words of `phrases`. */
  wanted: string;
  unwanted: string;
  phrases: { text: string; isWanted: boolean }[];
}

/** The only syntax is `-word` and `"a phrase"`, so nothing that someone types is an error. `-40` is a number to look for. */
export function splitQuery(typed: string): Parts {
  const phrases: Parts['phrases'] = [];
  const chunks = typed
    .slice(0, MAX_QUERY_LENGTH)
    .normalize('NFC')
    .replace(QUOTED, (_, minus: string | undefined, text: string) => {
      phrases.push({ text, isWanted: !minus });
      return minus ? ' ' : ` ${text.replace(/(?<!\S)-+/g, '')} `;
    })
    .trim()
    .split(/\s+/);
  const isUnwanted = (chunk: string): boolean => /^-\p{L}/u.test(chunk);
  return {
    wanted: chunks.filter((chunk) => !isUnwanted(chunk)).join(' '),
    unwanted: chunks.filter(isUnwanted).join(' '),
    phrases,
  };
}

export function parseQuery(typed: string): Query {
  const { wanted, unwanted, phrases } = splitQuery(typed);
  return {
    words: wordsIn(wanted),
    excluded: wordsIn(unwanted),
    inOrder: allWordsIn(wanted),
    quoted: phrases
      .map(({ text, isWanted }) => ({ words: allWordsIn(text), isWanted }))
      .filter(({ words }) => words.length > 0)
      .slice(0, MAX_WORDS),
  };
}
