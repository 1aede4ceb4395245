import { type Archive, plainTitle, suggestTitles, type TitleSuggestion } from '@postil/zim';
import { ArchiveIndex, oncePerArchive, reportingDamage, Slot } from './archive-index';
import { plainest } from './language/spellings';
import { scriptOf, wordsOf } from './language/words';
import { titleCandidates } from './title-candidates';
import { Vocabulary } from './vocabulary';

export interface TitleOptions {
  limit?: number;
  signal?: AbortSignal;
}

const MAX_TYPED_LENGTH = 200;
/** The index picks this many titles for each that is wanted, and their text then orders them. */
const CANDIDATES_PER_RESULT = { local: 12, remote: 3 };

const plainWordsOf = (text: string): string[] => wordsOf(text.replace(/[_'’]/g, ' ')).map(plainest);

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
      const text = typed.slice(0, MAX_TYPED_LENGTH);
      const words = plainWordsOf(text);
      const size = limit * CANDIDATES_PER_RESULT[database.reach];
      // An underscore is a space in a path, but part of the word in a programmer's title.
      const readings = [...new Set([text.replaceAll('_', ' '), text])];
      const found = await Promise.all(
        readings.map((reading) => titleCandidates(database, this.vocabulary, reading, { size, signal })),
      );
      const documents = [...new Set(found.flatMap(({ documents }) => documents))];
      const ordered = (await database.values(Slot.title, documents))
        .map((title, at) => ({
          title,
          document: documents[at]!,
          rank: closeness(plainTitle(title, ''), words) ?? closeness(title, words) ?? -1,
        }))
        .filter(({ rank }) => rank >= 0)
        .sort((a, b) => a.rank - b.rank || a.title.length - b.title.length || (a.title < b.title ? -1 : 1));

      // Several titles may lead to one article, which is offered once.
      const suggestions = new Map<string, TitleSuggestion>();
      const add = (titles: TitleSuggestion[]): void => {
        for (const title of titles) if (!suggestions.has(title.path)) suggestions.set(title.path, title);
      };
      // The sorted list of titles has what the index may not: "!!!", "The The" without its stop words, or "albert e".
      const mayHaveMissed = ordered.length === 0 || (words.length > 1 && !found[0]!.isWhole);
      if (mayHaveMissed && (!database.isRemote || words.length === 0))
        add(await suggestTitles(archive, text, limit));
      for (let start = 0; start < ordered.length && suggestions.size < limit; start += limit)
        add(await this.articlesOf(ordered.slice(start, start + limit), words));
      return [...suggestions.values()].slice(0, limit);
    });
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
      return titles.map(({ title }, at) => ({ title: plainTitle(title, paths[at]!), path: paths[at]! }));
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
