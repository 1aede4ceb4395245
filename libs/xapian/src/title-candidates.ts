import type { Database } from './glass/database';
import type { Occurrences } from './glass/posting-list';
import { anyOf } from './match/combine';
import { rank } from './match/rank';
import type { Tuning } from './match/weighting';
import type { Found, Token, Vocabulary } from './vocabulary';

export interface TitleCandidates {
  documents: number[];
  /** False if the last word is the beginning of too many to look them all up. */
  isWhole: boolean;
}

/** As libzim's: a word counts once, and the shortest title wins. */
const TUNING: Tuning = { k1: 0.001, b: 1 };
/** In these languages an article is joined to its word, and Xapian keeps "l'eau" as one term. */
const ELIDING = ['fr', 'fra', 'it', 'ita', 'ca', 'cat', 'oc', 'oci'];
const ELISIONS = ["l'", "d'", "dell'"];

/** A word, also where an apostrophe joins it to another, as in "einstein's". */
async function findJoined(vocabulary: Vocabulary, token: Token): Promise<Found> {
  const { text, kind } = token;
  const forms = [token];
  if (kind === 'word') forms.push({ text: `${text}'`, kind: 'start' });
  if ((kind === 'word' || kind === 'start') && ELIDING.includes(vocabulary.language.code))
    forms.push(...ELISIONS.map((elision) => ({ text: elision + text, kind })));
  const found = await Promise.all(forms.map((form) => vocabulary.find(form)));
  return {
    list: anyOf(found.map(({ list }) => list).filter(({ count }) => count > 0)),
    isWhole: found[0]!.isWhole,
  };
}

/** The shortest titles that have the words of `text`, of which the last may be unfinished. */
export async function titleCandidates(
  database: Database,
  vocabulary: Vocabulary,
  text: string,
  { size, signal }: { size: number; signal?: AbortSignal },
): Promise<TitleCandidates> {
  const tokens = await vocabulary.tokensOf(text);
  const last = tokens.pop();
  if (!last) return { documents: [], isWhole: true };
  const [others, finished, unfinished = finished] = await Promise.all([
    Promise.all(tokens.map((token) => findJoined(vocabulary, token))),
    findJoined(vocabulary, last),
    last.kind === 'word' ? findJoined(vocabulary, { ...last, kind: 'start' }) : undefined,
  ]);
  const documents = new Set<number>();
  const addShortest = async (...lasts: Occurrences[]): Promise<void> => {
    if (documents.size >= size) return;
    const words = [...others.map(({ list }) => list), ...lasts];
    const { best } = await rank(database, {
      words,
      excluded: [],
      match: 'all',
      size,
      tuning: TUNING,
      signal,
    });
    for (const { document } of best) documents.add(document);
  };
  await addShortest(finished.list);
  if (unfinished !== finished) await addShortest(unfinished.list);
  // The titles that have the other words may show the last one.
  if (!unfinished.isWhole) await addShortest();
  return { documents: [...documents], isWhole: unfinished.isWhole || last.kind === 'inside' };
}
