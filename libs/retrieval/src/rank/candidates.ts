import type { Corpus } from '../corpus';
import { isUnspaced, termOf, termsOf } from '../text/terms';
import { isFunctionTerm, keywordsOf } from './query';
import type { Candidate } from './rank-passages';

const SEARCH_HITS = 10;
const MAX_NAMED = 4;
const LONGEST_NAME = 7;
const MAX_NAME_WORDS = 30;
/** Reading stops here, some four long encyclopedia articles in, which bounds the time that a question takes. */
const MAX_CHARACTERS = 300_000;

/** Every run of the question's words that could be a title, longest first. */
function possibleNames(question: string): string[] {
  const words = question
    .split(/\s+/)
    .slice(0, MAX_NAME_WORDS)
    .map((word) => word.replace(/^["“«(¿]+|["”»),;:?!.？。؟]+$/g, ''))
    .filter(Boolean);
  const runs = (parts: string[], joint: string): string[] =>
    Array.from({ length: LONGEST_NAME }, (_, shorter) => LONGEST_NAME - shorter).flatMap((length) =>
      parts.slice(length - 1).map((_, at) => parts.slice(at, at + length).join(joint)),
    );
  const unspaced = words.filter(isUnspaced).flatMap((word) => runs([...word].slice(0, MAX_NAME_WORDS), ''));
  return [...runs(words, ' '), ...unspaced].filter(
    (name) => name.length > 1 && !name.split(' ').every((word) => isFunctionTerm(termOf(word))),
  );
}

/** The share of a title's words, less any "(song)", that the question has. */
function titleShare(title: string, asked: Set<string>): number {
  const terms = termsOf(title.replace(/ \(.*\)$/, '')).filter((term) => !isFunctionTerm(term));
  return terms.filter((term) => asked.has(term)).length / (terms.length || 1);
}

/** The articles worth reading for a question: those that it names, and those that search finds. */
export async function findCandidates(corpus: Corpus, question: string): Promise<Candidate[]> {
  const [hits, allNamed] = await Promise.all([
    corpus.search(keywordsOf(question).join(' '), SEARCH_HITS),
    corpus.named(possibleNames(question)),
  ]);
  // "Georgia on My Mind" does not also name Georgia.
  const named = allNamed
    .filter(({ name }) => !allNamed.some((other) => other.name !== name && other.name.includes(name)))
    .slice(0, MAX_NAMED);

  const asked = new Set(termsOf(question));
  const candidates = new Map<string, Candidate>();
  let characters = 0;
  for (const path of new Set([...hits.slice(0, 1), ...named.map((each) => each.path), ...hits])) {
    if (characters > MAX_CHARACTERS) break;
    const article = await corpus.article(path);
    if (!article || candidates.has(article.path)) continue;
    characters += article.text.length;
    const alias = named.find((each) => each.path === path)?.name;
    const bySearch = hits.includes(path) ? 1 / (1 + hits.indexOf(path) / 3) : 0;
    const byTitle = alias ? 1 : titleShare(article.title, asked) ** 2;
    candidates.set(article.path, { article, alias, prior: (bySearch + byTitle) / 2 });
  }
  return [...candidates.values()];
}
