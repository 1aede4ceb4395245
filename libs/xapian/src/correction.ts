import { distance } from 'fastest-levenshtein';
import type { ArchiveIndex } from './archive-index';
import type { PostingList } from './glass/posting-list';
import { replaceWords, unaccent, wordsOf } from './language/words';
import type { Vocabulary } from './vocabulary';

interface Spelled {
  word: string;
  slips: number;
}

/** A term that the typist may have meant. Its `word` has this stem, but may be no real one. */
interface Guess extends Spelled {
  term: string;
  list: PostingList;
}

/** Shorter words are one slip from too many others, and numbers are not misspelled. */
const CORRECTABLE = /^[\p{L}\p{M}']{3,30}$/u;
const MAX_CORRECTED_WORDS = 4;
const MAX_SLIPS = 2;
const LETTERS_FOR_TWO_SLIPS = 7;
const MAX_ALPHABET = 40;
/** A large archive has slips of its own. A word in at most this share of its articles may be one. */
const RARE_SHARE = 1 / 20_000;
const TIMES_COMMONER = 100;
const NEIGHBOUR_LEAVES = { local: 48, remote: 6 };
const GUESSES_TRIED = { local: 4, remote: 2 };
const PAGES_READ = { local: 3, remote: 1 };
const MAX_PAGE_BYTES = 1 << 20;

/** Each word that is one slip away: two letters swapped, or one too many, too few or wrong. */
function oneSlipFrom(word: string, alphabet: string[], firstChanged: number): string[] {
  const letters = [...word];
  const words: string[] = [];
  for (let at = 0; at <= letters.length; at++) {
    const [start, here = '', next = ''] = [letters.slice(0, at).join(''), letters[at], letters[at + 1]];
    const end = letters.slice(at + 2).join('');
    words.push(start + next + here + end, start + next + end);
    if (at < firstChanged) continue;
    for (const letter of alphabet)
      words.push(start + letter + here + next + end, start + letter + next + end);
  }
  return words;
}

function commonestLetters(terms: Iterable<string>): string[] {
  const counts = new Map<string, number>();
  for (const term of terms) for (const letter of term) counts.set(letter, (counts.get(letter) ?? 0) + 1);
  return [...counts.keys()]
    .filter((letter) => /[\p{Ll}\p{Lo}]/u.test(letter))
    .sort((a, b) => counts.get(b)! - counts.get(a)!)
    .slice(0, MAX_ALPHABET);
}

async function guessesFor(
  { database }: ArchiveIndex,
  { language }: Vocabulary,
  word: string,
): Promise<Guess[]> {
  const leaves = NEIGHBOUR_LEAVES[database.reach];
  const start = [...word].slice(0, database.isRemote ? 3 : 2).join('');
  const [near, following] = await Promise.all([
    database.terms(start, start, leaves),
    // Enough terms to show the script's letters.
    database.terms(String.fromCodePoint(Math.max(0x61, word.codePointAt(0)! - 16)), '\u{10ffff}', 4),
  ]);
  const alphabet = commonestLetters([word, ...near.lists.keys(), ...following.lists.keys()]);
  // Each other first or second letter leads to another block, which over a network is another request.
  const words = oneSlipFrom(word, alphabet, database.isRemote ? 2 : 0);
  const byTerm = new Map(words.reverse().map((other) => [language.stem(other), other]));
  const guesses = Array.from(await database.lists([...byTerm.keys()]), ([term, list]) => ({
    term,
    word: byTerm.get(term) ?? term,
    list,
    slips: 1,
  }));
  if (word.length < LETTERS_FOR_TWO_SLIPS) return guesses;
  // A slip near the end can keep the stemmer from taking the ending off.
  const forms = [word, language.stem(word)];
  for (const [term, list] of near.lists)
    if (forms.some((form) => !byTerm.has(term) && distance(form, term) <= MAX_SLIPS))
      guesses.push({ term, word: term, list, slips: MAX_SLIPS });
  return guesses;
}

/** Two swapped letters are one slip. */
const slipsBetween = (typed: string, word: string): number =>
  oneSlipFrom(typed, [], 0).includes(word) ? 1 : distance(typed, word);

/** The words of an article, or none if it is not a page that is quick to read. */
async function wordsIn(index: ArchiveIndex, document: number): Promise<string[]> {
  const { archive } = index;
  const [path] = await index.pathsOf([document]);
  const item = await archive.findItem(path!);
  if (!item?.mimeType.includes('html') || (await archive.sizeOf(item)) > MAX_PAGE_BYTES) return [];
  return [...new Set(wordsOf((await archive.readText(item)).replace(/<[^<>]*>/g, ' ')))];
}

/** Terms are stems without accents, such as "univers". The articles that use one most show how it is written. */
async function spell(
  index: ArchiveIndex,
  { language }: Vocabulary,
  guess: Guess,
  typed: string,
): Promise<Spelled> {
  const { documents, frequencies } = guess.list.start();
  const places = [...documents.keys()].sort((a, b) => frequencies[b]! - frequencies[a]!);
  const written: Spelled[] = [];
  for (const at of places.slice(0, PAGES_READ[index.database.reach])) {
    for (const word of await wordsIn(index, documents[at]!)) {
      const plain = unaccent(word);
      if (plain[0] === guess.term[0] && language.stem(plain) === guess.term)
        written.push({ word, slips: slipsBetween(typed, plain) });
    }
    if (written.some(({ slips }) => slips <= guess.slips)) break;
  }
  // With no page to go by, the guess stands, behind any that a page bears out.
  return (
    written.sort((a, b) => a.slips - b.slips)[0] ?? {
      word: guess.word,
      slips: Math.min(guess.slips + 1, MAX_SLIPS),
    }
  );
}

/** Letters are swapped or left out far more often than one particular wrong letter is typed. */
function likelihood({ word, list }: Guess, typed: string): number {
  const sorted = (text: string): string => [...text].sort().join('');
  return list.count * (word.length > typed.length || sorted(word) === sorted(typed) ? 10 : 1);
}

async function mend(
  index: ArchiveIndex,
  vocabulary: Vocabulary,
  typed: string,
  count: number,
): Promise<string | undefined> {
  const guesses = (await guessesFor(index, vocabulary, typed))
    .filter(({ list }) => list.count > count * TIMES_COMMONER)
    .sort((a, b) => a.slips - b.slips || likelihood(b, typed) - likelihood(a, typed));
  let best: Spelled | undefined;
  for (const guess of guesses.slice(0, GUESSES_TRIED[index.database.reach])) {
    const spelled = await spell(index, vocabulary, guess, typed);
    if (spelled.slips < (best?.slips ?? MAX_SLIPS + 1)) best = spelled;
    if (best?.slips === 1) break;
  }
  return best?.word;
}

/** `text`, with each word that the index lacks replaced by the commonest one like it. */
export async function correct(
  index: ArchiveIndex,
  vocabulary: Vocabulary,
  text: string,
): Promise<string | undefined> {
  const tokens = (await vocabulary.tokensOf(text)).filter(
    (token) => token.kind === 'word' && CORRECTABLE.test(token.text) && !vocabulary.isStopWord(token),
  );
  const counted = await Promise.all(
    tokens.map(async (token) => ({ word: token.text, count: (await vocabulary.find(token)).list.count })),
  );
  const doubtful = counted.filter(({ count }) => count <= index.database.totals.documents * RARE_SHARE);
  const mended = new Map<string, string>();
  await Promise.all(
    doubtful.slice(0, MAX_CORRECTED_WORDS).map(async ({ word, count }) => {
      const meant = await mend(index, vocabulary, unaccent(word), count);
      if (meant) mended.set(word, meant);
    }),
  );
  return mended.size > 0 ? replaceWords(text, (word) => mended.get(word)) : undefined;
}
