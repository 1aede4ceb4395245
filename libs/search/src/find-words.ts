import { foldText } from '@postil/zim';
import { isUnspaced, UNSPACED } from './words';

const folded = new Map<string, string>();

/** Folds case and accents, but only where that moves nothing, so that a position holds in both texts. */
export function foldInPlace(text: string): string {
  return text
    .replace(/[\u00c0-\u1fff]/g, (character) => {
      if (!folded.has(character)) {
        const plain = foldText(character);
        folded.set(character, plain.length === 1 ? plain : character);
      }
      return folded.get(character)!;
    })
    .toLowerCase();
}

const IN_WORD = `(?![${UNSPACED}])[\\p{L}\\p{N}\\p{M}]`;
const ENGLISH_ENDING = /(?<=[a-z]{3})(?:ing|ed|es|(?<!s)s|e)$/;
/** Marks that folding in place leaves standing, such as Arabic vowels, may follow any letter. */
const spelled = (word: string): string => [...word].join('\\p{M}*') + '\\p{M}*';

/**
 * Finds a word of a query, with its usual endings, in text that was folded in place. A loose pattern takes
 * any ending: it finds what an index matched by a stemmer that we do not have.
 */
export function patternOf(word: string, loose = false): RegExp {
  if (isUnspaced(word)) return new RegExp(word, 'gu');
  const letters = [...word];
  const isPlain = /^[a-z\d]+$/.test(word);
  const [stem, ending] =
    isPlain && !loose
      ? [word.replace(ENGLISH_ENDING, ''), /^\D{3}/.test(word) ? '(?:ing|ed|es|s|e)?' : '']
      : [
          spelled(letters.slice(0, Math.max(4, letters.length - 2)).join('')),
          letters.length > 3 || loose ? '\\p{L}{0,4}' : '',
        ];
  // The stem comes before the look behind it, which lets the engine skip ahead to its first letter.
  return new RegExp(`${stem}(?<!${IN_WORD}${stem})${ending}(?!${IN_WORD})`, 'gu');
}
