import { unlessUnreadable } from '@postil/documents';
import { mayBeMistyped, spellingInTitles } from '@postil/search';
import type { Corpus, NamedArticle } from '../corpus';
import { isUnspaced, termOf, termsOf } from '../text/terms';
import { everydayTerm, isFunctionTerm, keywordsOf } from './question';
import type { Candidate } from './rank-passages';

const SEARCH_HITS = 10;
const BREATH_MS = 5;
const MAX_NAMED = 4;
const MAX_CORRECTED = 3;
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

/** Search has no stemmer for most languages, so a title whose word has another ending is looked for by its start. */
async function namedInflected(
  corpus: Corpus,
  keywords: string[],
  asked: Set<string>,
): Promise<NamedArticle[]> {
  const inflected = keywords.filter((word) => word.length > 3 && /[^ -~]/.test(word) && !isUnspaced(word));
  const starts = inflected.slice(0, MAX_NAMED).map((word) => word.slice(0, termOf(word).length));
  const titles = (await Promise.all(starts.map((start) => corpus.suggest(start)))).flat();
  return titles
    .filter(({ title }) => titleShare(title, asked) === 1)
    .map(({ title, path }) => ({ name: title, path }));
}

/** The articles worth reading for a question. A word that none of them has may be mistyped, and gets a second try. */
export async function findCandidates(corpus: Corpus, question: string): Promise<Candidate[]> {
  const found = await candidatesAsTyped(corpus, question);
  const unknown = keywordsOf(question).filter(
    (word) =>
      mayBeMistyped(word) &&
      !isUnspaced(word) &&
      !everydayTerm(termOf(word)) &&
      !found.some(({ article }) => article.vocabulary.has(termOf(word))),
  );
  let corrected = question;
  for (const word of unknown.slice(0, MAX_CORRECTED))
    corrected = corrected.replace(word, (await spellingInTitles(corpus.suggest, word, termOf)) ?? word);
  return corrected === question ? found : candidatesAsTyped(corpus, corrected);
}

async function namedIn(corpus: Corpus, question: string, asked: Set<string>): Promise<NamedArticle[]> {
  const lists = [corpus.named(possibleNames(question)), namedInflected(corpus, keywordsOf(question), asked)];
  const all = (await Promise.all(lists)).flat();
  // "Georgia on My Mind" does not also name Georgia.
  const named = all
    .filter(({ name }) => !all.some((other) => other.name !== name && other.name.includes(name)))
    .slice(0, MAX_NAMED);
  // Read now, while search is still at work.
  if (named[0]) void (await unlessUnreadable(corpus.article(named[0].path)))?.passages;
  return named;
}

/** The articles that a question names, and those that search finds. */
async function candidatesAsTyped(corpus: Corpus, question: string): Promise<Candidate[]> {
  const asked = new Set(termsOf(question));
  const [hits, named] = await Promise.all([
    corpus.search(keywordsOf(question).join(' '), SEARCH_HITS),
    namedIn(corpus, question, asked),
  ]);

  const candidates = new Map<string, Candidate>();
  let characters = 0;
  for (const path of new Set([...hits.slice(0, 1), ...named.map((each) => each.path), ...hits])) {
    if (characters > MAX_CHARACTERS) break;
    const began = performance.now();
    const article = await unlessUnreadable(corpus.article(path));
    if (!article || candidates.has(article.path)) continue;
    characters += article.text.length;
    // Lets sockets and painting in between two long articles.
    if (article.passages.length > 0 && performance.now() - began > BREATH_MS)
      await new Promise((resume) => setTimeout(resume));
    const alias = named.find((each) => each.path === path)?.name;
    const bySearch = hits.includes(path) ? 1 / (1 + hits.indexOf(path) / 3) : 0;
    const byTitle = alias ? 1 : titleShare(article.title, asked) ** 2;
    candidates.set(article.path, { article, alias, prior: 0.35 * bySearch + 0.65 * byTitle });
  }
  return [...candidates.values()];
}
