import { type Archive, suggestTitles, type TitleSuggestion } from '@postil/zim';
import { ArchiveIndex, oncePerArchive, reportingDamage, Slot } from './archive-index';
import type { Occurrences } from './glass/posting-list';
import { plainest } from './language/spellings';
import { scriptOf, wordsOf } from './language/words';
import { rank } from './match/rank';
import type { Tuning } from './match/weighting';
import { Vocabulary } from './vocabulary';

export interface TitleOptions {
  limit?: number;
  signal?: AbortSignal;
}

/** As libzim's: a word counts once, and the shortest title wins. */
const TUNING: Tuning = { k1: 0.001, b: 1 };
const MAX_TYPED_LENGTH = 200;
/** The index picks this many titles for each that is wanted, and their text then orders them. */
const CANDIDATES_PER_RESULT = { local: 12, remote: 3 };

const plainWordsOf = (text: string): string[] => wordsOf(text.replaceAll('_', ' ')).map(plainest);

/** Lower is better. Undefined if the title lacks one of the words. */
function closeness(title: string, typed: string[]): number | undefined {
  const words = plainWordsOf(title);
  const [whole, phrase] = [` ${words.join(' ')} `, ` ${typed.join(' ')}`];
  if (!typed.every((word) => whole.includes(scriptOf(word) ? word : ` ${word}`))) return undefined;
  return [
    whole === `${phrase} `,
    whole.startsWith(`${phrase} `),
    whole.includes(`${phrase} `),
    whole.startsWith(phrase),
    whole.includes(phrase),
    true,
  ].indexOf(true);
}

/** An archive's own index of titles, which archives have had since 2019. */
export class TitleIndex {
  /** Undefined if the archive has none. */
  static readonly open: (archive: Archive) => Promise<TitleIndex | undefined> = oncePerArchive(
    async (archive) => {
      const index = await ArchiveIndex.open(archive, [['X', 'title/xapian']]);
      return index && new TitleIndex(index);
    },
  );

  private readonly vocabulary: Vocabulary;

  private constructor(private readonly index: ArchiveIndex) {
    // It holds each word as it is written, beside its stem.
    const language = { code: index.language, stem: (word: string) => word, stopWords: index.stopWords };
    this.vocabulary = new Vocabulary(index.database, language);
  }

  /** Articles whose title has the typed words anywhere. The last word may be unfinished. */
  suggest(typed: string, { limit = 10, signal }: TitleOptions = {}): Promise<TitleSuggestion[]> {
    const { archive, database } = this.index;
    return reportingDamage(archive, async () => {
      const text = typed.slice(0, MAX_TYPED_LENGTH).replaceAll('_', ' ');
      const size = limit * CANDIDATES_PER_RESULT[database.reach];
      const { documents, isWhole } = await this.candidates(text, size, signal);
      const words = plainWordsOf(text);
      const ordered = (await database.values(Slot.title, documents))
        .map((title, at) => ({ title, document: documents[at]!, rank: closeness(title, words) ?? -1 }))
        .filter(({ rank }) => rank >= 0)
        .sort((a, b) => a.rank - b.rank || a.title.length - b.title.length || (a.title < b.title ? -1 : 1));

      // Several titles may lead to one article, which is offered once.
      const suggestions = new Map<string, TitleSuggestion>();
      const add = (found: TitleSuggestion[]): void => {
        for (const one of found) if (!suggestions.has(one.path)) suggestions.set(one.path, one);
      };
      // Where the index could not follow "albert e", the sorted list of titles still has those that begin so.
      if (!isWhole && words.length > 1 && !database.isRemote) add(await suggestTitles(archive, text, limit));
      for (let start = 0; start < ordered.length && suggestions.size < limit; start += limit) {
        add(await this.articlesOf(ordered.slice(start, start + limit), words));
      }
      return [...suggestions.values()].slice(0, limit);
    });
  }

  private async candidates(
    text: string,
    size: number,
    signal?: AbortSignal,
  ): Promise<{ documents: number[]; isWhole: boolean }> {
    const { vocabulary } = this;
    const tokens = await vocabulary.tokensOf(text);
    const last = tokens.at(-1);
    if (!last) return { documents: [], isWhole: true };
    const [finished, unfinished, ...others] = await Promise.all(
      [last, last.kind === 'word' ? { ...last, kind: 'start' as const } : last, ...tokens.slice(0, -1)].map(
        (token) => vocabulary.find(token),
      ),
    );
    const shortest = async (lasts: Occurrences[]): Promise<number[]> => {
      const words = [...others.map(({ list }) => list), ...lasts];
      const request = { words, excluded: [], match: 'all' as const, size, tuning: TUNING, signal };
      return (await rank(this.index.database, request)).best.map(({ document }) => document);
    };
    // Whole words come first, so longer ones are needed only if those are few.
    const documents = await shortest([finished!.list]);
    if (documents.length < size && unfinished!.list.count > finished!.list.count)
      documents.push(...(await shortest([unfinished!.list])));
    // Too many words begin so to look them all up, but the other words' titles may show one.
    if (documents.length < size && !unfinished!.isWhole) documents.push(...(await shortest([])));
    return { documents: [...new Set(documents)], isWhole: unfinished!.isWhole || last.kind === 'inside' };
  }

  private async articlesOf(
    titles: { title: string; document: number }[],
    typed: string[],
  ): Promise<TitleSuggestion[]> {
    const { archive, database, hasTargetPaths } = this.index;
    const documents = titles.map(({ document }) => document);
    // Over a network, finding an entry takes a dozen round trips.
    if (database.isRemote && hasTargetPaths && archive.hasNewNamespaces) {
      const paths = await database.values(Slot.targetPath, documents);
      return titles.map(({ title }, at) => ({ title, path: paths[at]! }));
    }
    const paths = await this.index.pathsOf(documents);
    const entries = await archive.findEntries(paths);
    const found = paths.map((path) => entries.get(path)).filter((entry) => entry !== undefined);
    return Promise.all(
      found.map(async (entry) => {
        const { path, title } = await archive.resolve(entry);
        // A redirect's title is shown only where the article's own would not explain the match.
        return { path, title: closeness(title, typed) === undefined ? entry.title : title };
      }),
    );
  }
}
