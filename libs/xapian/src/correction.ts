import { distance } from 'fastest-levenshtein';
import type { ArchiveIndex } from './archive-index';
import type { PostingList } from './glass/posting-list';
import { replaceWords, unaccent, wordsOf } from './language/words';
import type { Vocabulary } from './vocabulary';

/** A term that the typist may have meant. */
interface Guess {
  term: string;
  /** A word that has this stem, though perhaps no real one. */
  word: string;
  list: PostingList;
  slips: number;
}

/** Shorter words are one slip from too many others, and numbers are not misspelled. */
const CORRECTABLE = /^[\p{L}\p{M}']{3,30}$/u;
const MAX_CORRECTED_WORDS = 4;
const LETTERS_FOR_TWO_SLIPS = 7;
const MAX_ALPHABET = 40;
/** A large archive has slips of its own. A word in at most this share of its articles may be one. */
const RARE_SHARE = 1 / 20_000;
const TIMES_COMMONER = 100;
const NEIGHBOUR_LEAVES = { local: 48, remote: 6 };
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
  const leaves = NEIGHBOUR_LEAVES[database.isRemote ? 'remote' : 'local'];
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
    if (forms.some((form) => distance(form, term) <= 2)) guesses.push({ term, word: term, list, slips: 2 });
  return guesses;
}

/** Terms are stems without accents, such as "univers". An article that has the term shows how the word is written. */
async function spell(
  index: ArchiveIndex,
  { language }: Vocabulary,
  guess: Guess,
  typed: string,
): Promise<string> {
  const { archive } = index;
  const [path] = await index.pathsOf([guess.list.firstDocument()]);
  const item = await archive.findItem(path!);
  if (!item?.mimeType.includes('html') || (await archive.sizeOf(item)) > MAX_PAGE_BYTES) return guess.word;
  const text = (await archive.readText(item)).replace(/<[^<>]*>/g, ' ');
  const slipsTo = (word: string): number => distance(unaccent(word), typed);
  const written = [...new Set(wordsOf(text))]
    .filter((word) => slipsTo(word) <= guess.slips + 1 && language.stem(unaccent(word)) === guess.term)
    .sort((a, b) => slipsTo(a) - slipsTo(b));
  return written[0] ?? guess.word;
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
      const plain = unaccent(word);
      const [best] = (await guessesFor(index, vocabulary, plain))
        .filter(({ list }) => list.count > count * TIMES_COMMONER)
        .sort((a, b) => a.slips - b.slips || b.list.count - a.list.count);
      if (best) mended.set(word, await spell(index, vocabulary, best, plain));
    }),
  );
  return mended.size > 0 ? replaceWords(text, (word) => mended.get(word)) : undefined;
}
