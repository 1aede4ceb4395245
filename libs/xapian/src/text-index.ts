import { type Archive, plainTitle } from '@postil/zim';
import { ArchiveIndex, oncePerArchive, reportingDamage, Slot } from './archive-index';
import { correct } from './correction';
import type { Occurrences } from './glass/posting-list';
import { loadStemmer } from './language/stemmers';
import { scriptOfLanguage, unaccent, wordsOf } from './language/words';
import { allOf } from './match/combine';
import { rank } from './match/rank';
import type { Tuning } from './match/weighting';
import { Vocabulary } from './vocabulary';

/** Plain text as it was typed. Nothing in it is syntax. */
export interface TextQuery {
  words: string;
  excluded?: string;
}

export interface TextOptions {
  offset?: number;
  limit?: number;
  match?: 'all' | 'any';
  /** Spares most reads of the directory, but a title may differ in its capitals. Over a network that is the default. */
  quickTitles?: boolean;
  signal?: AbortSignal;
}

export interface TextHit {
  path: string;
  title: string;
  /** The best hit of all has 1. */
  score: number;
}

export interface TextHits {
  /** An estimate if there are many, and exact on the last page. */
  total: number;
  hits: TextHit[];
}

/** Xapian's defaults, which libzim leaves alone. */
const TUNING: Tuning = { k1: 1, b: 0.5 };
const MAX_EXCLUDED = 32;

/** An archive's own full-text index. A method that meets damage throws a `ZimError`. */
export class TextIndex {
  /** Undefined if the archive has none. */
  static readonly open: (archive: Archive) => Promise<TextIndex | undefined> = oncePerArchive(
    async (archive) => {
      const index = await ArchiveIndex.open(archive, [
        ['X', 'fulltext/xapian'],
        ['Z', '/fulltextIndex/xapian'],
      ]);
      if (!index) return undefined;
      const { database, language: code, stopWords } = index;
      return new TextIndex(
        index,
        new Vocabulary(database, { code, stopWords, stem: await loadStemmer(code) }),
      );
    },
  );

  private constructor(
    private readonly index: ArchiveIndex,
    private readonly vocabulary: Vocabulary,
  ) {}

  get documents(): number {
    return this.index.database.totals.documents;
  }

  search(
    { words, excluded = '' }: TextQuery,
    { offset = 0, limit = 10, match = 'all', quickTitles, signal }: TextOptions = {},
  ): Promise<TextHits> {
    return reportingDamage(this.index.archive, async () => {
      const [wanted, unwanted] = await Promise.all([
        this.find(words, { withSingles: match === 'all' }),
        Promise.all(
          wordsOf(excluded)
            .slice(0, MAX_EXCLUDED)
            .map((word) => this.find(word)),
        ),
      ]);
      const { best, total } = await rank(this.index.database, {
        words: wanted,
        excluded: unwanted.map(allOf),
        match,
        // One more shows whether this page is the last.
        size: offset + limit + 1,
        tuning: TUNING,
        signal,
      });
      const page = best.slice(offset, offset + limit);
      const named = await this.name(
        page.map(({ document }) => document),
        quickTitles,
      );
      return { total, hits: page.map(({ score }, at) => ({ ...named[at]!, score: score / best[0]!.score })) };
    });
  }

  /**
   * False if only the pages' own text gives the whole answer for words like these: the index is from before libzim
   * could index their script, or has stems that we cannot make. With no words, it speaks of the index's own language.
   */
  covers(words?: string): Promise<boolean> {
    const { vocabulary, index } = this;
    return reportingDamage(index.archive, async () => {
      if (await vocabulary.isStemmedAnew()) return false;
      if (words !== undefined)
        return (await vocabulary.tokensOf(words)).every(({ kind }) => kind !== 'inside');
      const script = scriptOfLanguage(index.language);
      return !script || script.hasSpaces || vocabulary.hasPairs(script);
    });
  }

  /** About how many articles have `word`. */
  frequency(word: string): Promise<number> {
    return reportingDamage(this.index.archive, async () => {
      const counts = (await this.find(word)).map(({ count }) => count);
      return counts.length > 0 ? Math.min(this.documents, ...counts) : 0;
    });
  }

  /** `words` with their slips mended, or undefined if none was found. */
  correct(words: string): Promise<string | undefined> {
    return reportingDamage(this.index.archive, () => correct(this.index, this.vocabulary, words));
  }

  private async find(text: string, options?: { withSingles: boolean }): Promise<Occurrences[]> {
    const tokens = await this.vocabulary.tokensOf(text, options);
    return Promise.all(tokens.map(async (token) => (await this.vocabulary.find(token)).list));
  }

  /** Most indexes hold titles without their capitals and accents, so the archive's directory has the last word. */
  private async name(documents: number[], isQuick = false): Promise<{ path: string; title: string }[]> {
    const { archive, database } = this.index;
    const [paths, stored] = await Promise.all([
      this.index.pathsOf(documents),
      isQuick || database.isRemote ? database.values(Slot.title, documents) : [],
    ]);
    const titles = paths.map((path, at) => titleWithoutLookup(path, stored[at]));
    const entries = await archive.findEntries(paths.filter((_, at) => !titles[at]));
    return paths.map((path, at) => ({ path, title: titles[at] ?? entries.get(path)?.title ?? path }));
  }
}

/** Finding an entry takes a dozen reads, one after the other. In a wiki, the path spells the title. */
function titleWithoutLookup(path: string, stored: string | undefined): string | undefined {
  if (!stored) return undefined;
  if (stored !== unaccent(stored)) return plainTitle(stored, path);
  const spelled = path.replace(/^A\/|\.html$/g, '').replaceAll('_', ' ');
  return unaccent(spelled) === stored && !/^\p{Ll}/u.test(spelled) ? spelled : undefined;
}
