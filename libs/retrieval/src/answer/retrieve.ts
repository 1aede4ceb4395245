import { describeSpan, indexText, locate, type Span } from '@postil/anchoring';
import { DocumentError } from '@postil/documents/core';
import { type Article, MAX_PASSAGE_LENGTH, type Passage } from '../article/article';
import type { Corpus } from '../corpus';
import { findCandidates } from '../rank/candidates';
import { cosine, fuseRankings } from '../rank/fuse';
import { keywordsOf, parseQuestion, withSpellings } from '../rank/question';
import { type Candidate, type Ranked, rankPassages } from '../rank/rank-passages';
import { isFollowUp } from './follow-up';
import {
  asksForPart,
  type Intent,
  mainSections,
  namedSection,
  namesOnly,
  numberedSection,
  readIntent,
} from './intent';

export interface Turn {
  question: string;
  answer: string;
  /** The article of the answer's first citation. */
  path?: string;
}

export interface Question {
  question: string;
  /** Keeps to this article. */
  path?: string;
  /** Text that the reader selected. */
  passage?: string;
  /** Earlier turns, oldest first. */
  history?: Turn[];
  /** A calling program's own words to the model. */
  instructions?: string;
}

/** A stretch of an article, word for word. */
export interface Citation {
  path: string;
  title: string;
  /** In a PDF, counted from 1. */
  page?: number;
  /** The heading above it, or empty. */
  section: string;
  exact: string;
  prefix: string;
  suffix: string;
  position: number;
  /** The sentence of `exact` that matters most. */
  focus: string;
}

export interface RetrieveOptions {
  limit?: number;
  /** One vector for the question and one for each passage, or undefined when no embedding model can answer. */
  embed?(question: string, passages: string[]): Promise<ArrayLike<number>[] | undefined>;
}

/** The question names an article or a section that does not exist. The message is fit to show. */
export class NoSuchPlace extends Error {
  constructor(
    readonly place: 'article' | 'section',
    message: string,
  ) {
    super(message);
  }
}

type Chosen = Pick<Ranked, 'passage' | 'focus'>;

const CITATIONS = 5;
const SUMMARY_CITATIONS = 8;
const EMBEDDED_PASSAGES = 24;

function cite({ passage, focus }: Chosen): Citation {
  const { article } = passage;
  // Describing widens a span to whole graphemes, which may take it past the limit.
  const whole = article.placeOf(passage)!;
  const { quote, position, ...part } =
    whole.quote.exact.length > MAX_PASSAGE_LENGTH ? article.placeOf(focus)! : whole;
  return {
    ...part,
    section: passage.headings.at(-1)?.text ?? '',
    ...quote,
    position,
    focus: article.text.slice(focus.start, focus.end).replaceAll('\n', ' '),
  };
}

/** A citation of only the sentence that matters most. */
export function narrowedToFocus(citation: Citation): Citation {
  const { prefix, exact, suffix, focus, position } = citation;
  const at = exact.replaceAll('\n', ' ').indexOf(focus);
  if (at < 0) return citation;
  const start = prefix.length + at;
  const narrowed = describeSpan(prefix + exact + suffix, { start, end: start + focus.length });
  return narrowed ? { ...citation, ...narrowed.quote, position: position + at } : citation;
}

const fromItsStart = (passage: Passage): Chosen => ({
  passage,
  focus: passage.sentences.find(({ terms }) => terms.length >= 8) ?? passage.sentences[0]!,
});

/** Passages from all over a span, in reading order: each subsection's opening first, then evenly between. */
function survey(article: Article, span: Span): Chosen[] {
  const all = article.passagesWithin(span);
  const prose = all.filter(({ role, start, end }) => role === 'prose' && end - start > 40);
  const passages = prose.length > 0 ? prose : all;
  const spread = (from: Passage[], count: number): Passage[] =>
    from.length <= count
      ? from
      : Array.from({ length: count }, (_, at) => from[Math.floor((at * from.length) / count)]!);
  const opens = (passage: Passage, at: number): boolean =>
    at === 0 || passage.headings.at(-1) !== passages[at - 1]!.headings.at(-1);
  const openings = spread(passages.filter(opens), SUMMARY_CITATIONS);
  const others = passages.filter((passage) => !openings.includes(passage));
  return [...openings, ...spread(others, SUMMARY_CITATIONS - openings.length)]
    .sort((a, b) => a.start - b.start)
    .map(fromItsStart);
}

/** The part of an article that a question asks for as a whole, if it does. */
function partAskedFor(article: Article, { summary, sectionNumber, subject }: Intent): Span | undefined {
  const isAboutAll = namesOnly(subject, article.title);
  if (sectionNumber && (summary || isAboutAll)) {
    const section = numberedSection(article, sectionNumber);
    if (section) return section;
    const count = mainSections(article).at(-1)?.number;
    throw new NoSuchPlace(
      'section',
      count
        ? `"${article.title}" has no section ${sectionNumber}: its last is section ${count}.`
        : `"${article.title}" has no section ${sectionNumber}: it is not divided into sections.`,
    );
  }
  if (!summary) return undefined;
  return isAboutAll ? { start: 0, end: article.text.length } : namedSection(article, subject);
}

/** Where some words stand in an article: at `position` if they are there, and else at their first place. */
export function findSelection({ text }: Article, selection: string, position = 0): Span | undefined {
  const exact = selection.replace(/\s+/g, ' ').trim();
  const flat = text.replaceAll('\n', ' ');
  const start = flat.startsWith(exact, position) ? position : flat.indexOf(exact);
  if (start >= 0) return { start, end: start + exact.length };
  return locate(indexText(text), { exact, prefix: '', suffix: '' });
}

/** The passages that a selection lies in. A selection that is not in the archive is never cited. */
function selected(article: Article, selection: string): Chosen[] {
  const span = findSelection(article, selection);
  if (!span) return [];
  const overlaps = ({ start, end }: Span): boolean => start < span.end && end > span.start;
  return article.passages
    .filter(overlaps)
    .map((passage) => ({ passage, focus: passage.sentences.find(overlaps) ?? passage.sentences[0]! }));
}

async function fuseWithEmbeddings(
  question: string,
  ranked: Ranked[],
  { embed }: RetrieveOptions,
): Promise<Chosen[]> {
  const leading = ranked.slice(0, EMBEDDED_PASSAGES);
  if (!embed || leading.length < 2) return ranked;
  const texts = leading.map(({ passage }) => `${passage.article.title}\n${passage.article.plain(passage)}`);
  const [asked, ...vectors] = (await embed(question, texts)) ?? [];
  if (!asked) return ranked;
  const nearness = new Map(leading.map((each, at) => [each, cosine(asked, vectors[at]!)]));
  return fuseRankings(
    leading,
    [...leading].sort((a, b) => nearness.get(b)! - nearness.get(a)!),
  );
}

/** The questions that this one leans on, back to the last that stood alone. */
function threadOf({ question, history = [] }: Question): Turn[] {
  if (!isFollowUp(question)) return [];
  return history.slice(
    Math.max(
      0,
      history.findLastIndex((turn) => !isFollowUp(turn.question)),
    ),
  );
}

/** A follow-up that asks something new keeps only the names from the question before; "And then?" keeps all of it. */
function carriedOver(asked: Question, { subject }: Intent): string {
  const earlier = threadOf(asked)[0]?.question ?? '';
  const names = keywordsOf(earlier).filter((word) => /^\p{Lu}/u.test(word));
  return subject && names.length > 0 ? names.join(' ') : earlier;
}

async function candidatesFor(corpus: Corpus, asked: Question, words: string): Promise<Candidate[]> {
  if (asked.path !== undefined) {
    const article = await corpus.article(asked.path).catch((error: unknown) => {
      throw error instanceof DocumentError ? new NoSuchPlace('article', error.message) : error;
    });
    if (!article) throw new NoSuchPlace('article', `This archive has no article at "${asked.path}".`);
    return [{ article, prior: 1 }];
  }
  const found = words.trim() ? await findCandidates(corpus, words) : [];
  const lastPath = threadOf(asked).at(-1)?.path;
  const last = lastPath === undefined ? undefined : await corpus.article(lastPath);
  if (!last) return found;
  // In "Did he know Quincy Jones?" either article may have the answer.
  const namesAnother = found.some(
    ({ alias = '' }) => /^\p{Lu}| /u.test(alias) && asked.question.includes(alias),
  );
  return [
    { article: last, prior: namesAnother ? 0.8 : 1.5 },
    ...found.filter(({ article }) => article.path !== last.path),
  ];
}

/** The passages that best answer a question, best first. Each is a slice of an article's own text. */
export async function retrieve(
  corpus: Corpus,
  asked: Question,
  options: RetrieveOptions = {},
): Promise<Citation[]> {
  const { question, passage: selection = '' } = asked;
  const intent = readIntent(question);
  const context = `${carriedOver(asked, intent)} ${keywordsOf(selection).slice(0, 16).join(' ')}`;
  const wantsPart = asksForPart(intent);
  const candidates = await candidatesFor(
    corpus,
    asked,
    `${wantsPart ? intent.subject : question} ${context}`,
  );
  const likeliest = [...candidates].sort((a, b) => b.prior - a.prior)[0]?.article;
  if (!likeliest) return [];

  const inSelection = selection.trim() ? selected(likeliest, selection).slice(0, SUMMARY_CITATIONS) : [];
  if (inSelection.length > 0 && intent.summary && !intent.sectionNumber) return inSelection.map(cite);
  const part = partAskedFor(likeliest, intent);
  if (part) return survey(likeliest, part).map(cite);
  // "What is this?" has no word to look for.
  if (asked.path && !intent.subject && !context.trim() && likeliest.lead)
    return [cite(fromItsStart(likeliest.lead))];

  const query = withSpellings(
    parseQuestion(intent.summary ? intent.subject : question, context),
    candidates.map(({ article }) => article.vocabulary),
  );
  const section =
    asked.path && intent.sectionNumber ? numberedSection(likeliest, intent.sectionNumber) : undefined;
  const ranked = rankPassages(query, candidates).filter(
    ({ passage }) => !section || (passage.start >= section.start && passage.start < section.end),
  );
  const ordered = await fuseWithEmbeddings(question, ranked, options);
  const pinned = inSelection
    .slice(0, 2)
    .map((each) => (intent.subject && ordered.find(({ passage }) => passage === each.passage)) || each);
  // Mirrored pages and boilerplate repeat whole passages.
  const distinct = new Map<string, Chosen>();
  for (const each of [...pinned, ...ordered]) {
    if (distinct.size >= (options.limit ?? CITATIONS)) break;
    const words = each.passage.article.plain(each.passage);
    if (!distinct.has(words)) distinct.set(words, each);
  }
  return [...distinct.values()].map(cite);
}
