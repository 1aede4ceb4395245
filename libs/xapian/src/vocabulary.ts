import { SharedCache } from '@postil/zim';
import { Slot } from './archive-index';
import type { Database } from './glass/database';
import type { Occurrences, PostingList } from './glass/posting-list';
import { beginningsOf, mayBeStemmedAnew, withoutNewEnding } from './language/later-stems';
import { spellingsOf, strokedSpellingsOf } from './language/spellings';
import type { Stemmer } from './language/stemmers';
import { runsOf, type Script, scriptOf, unaccent, wordsOf } from './language/words';
import { anyOf } from './match/combine';

/** What one word of a query, or one pair of characters, is looked up as. */
export interface Token {
  text: string;
  /** `inside` is for a script without spaces in an index without pairs, whose terms are whole clauses. */
  kind: 'word' | 'pair' | 'start' | 'inside';
}

export interface Found {
  list: Occurrences;
  /** False if more terms might have matched than could be looked at. */
  isWhole: boolean;
}

export interface Language {
  code: string;
  stem: Stemmer;
  stopWords: ReadonlySet<string>;
}

const MAX_TOKENS = 64;
/** This many blocks of terms show how a script was indexed, and this many titles and words of them how it was stemmed. */
const SAMPLE = { leaves: 6, titles: 64, words: 32 };
const MAX_TEXT_LENGTH = 2000;
/** How many blocks of terms are read for those that begin with, or hold, some letters. */
const LEAVES = { start: { local: 64, remote: 8 }, inside: { local: 512, remote: 64 } };
/** Of those terms, the commonest are used. */
const MAX_TERMS = { local: 500, remote: 50 };

/** The terms of an index, and how typed words lead to them. */
export class Vocabulary {
  /** What has been found out about how the index was made. */
  private readonly traits = new SharedCache<{ holds: boolean }>(16, () => 1);

  constructor(
    private readonly database: Database,
    readonly language: Language,
  ) {}

  /** libzim's ranking counts single characters beside their pairs. They find nothing more, and their lists are long. */
  async tokensOf(text: string, { withSingles = false } = {}): Promise<Token[]> {
    const tokens: Token[] = [];
    for (const word of wordsOf(text.slice(0, MAX_TEXT_LENGTH))) {
      const runs = runsOf(word);
      const script = runs.map(scriptOf).find(Boolean);
      if (!script) tokens.push({ text: word, kind: 'word' });
      else if (await this.hasPairs(script))
        tokens.push(...runs.flatMap((run) => pairedTokensOf(run, withSingles)));
      else if (script.hasSpaces) tokens.push({ text: word, kind: 'start' });
      else tokens.push({ text: word, kind: 'inside' });
    }
    // Stop words were never indexed, unless the query has nothing else to go by.
    const telling = tokens.filter((token) => !this.isStopWord(token));
    return (telling.length > 0 ? telling : tokens).slice(0, MAX_TOKENS);
  }

  isStopWord({ text }: Token): boolean {
    return this.language.stopWords.has(unaccent(text));
  }

  async find({ text, kind }: Token): Promise<Found> {
    const { code, stem } = this.language;
    const spellings = spellingsOf(text, code);
    if (kind === 'inside') return this.inside(spellings);
    if (kind === 'pair') return this.exactly(spellings);
    if (kind === 'start') {
      const found = await this.startingWith(spellings);
      return found.list.count > 0 ? found : this.startingWith(strokedSpellingsOf(text));
    }
    const found = await this.exactly(spellings.map(stem));
    if (found.list.count > 0) return found;
    // Before 2018 Xapian had fewer stemmers, and left the word as it was.
    const shortened = spellings.map((word) => withoutNewEnding(word, code));
    const other = await this.exactly([
      ...shortened,
      ...[...shortened, ...strokedSpellingsOf(text)].map(stem),
    ]);
    if (other.list.count > 0 || !(await this.isStemmedAnew())) return other;
    const beginnings = beginningsOf(unaccent(text));
    const lists = await this.database.lists(beginnings);
    return { list: anyOf(beginnings.flatMap((term) => lists.get(term) ?? []).slice(0, 1)), isWhole: false };
  }

  /** Each word of a title was indexed. If our stems of them are not there, a stemmer that we lack made the index. */
  async isStemmedAnew(): Promise<boolean> {
    const { database, language } = this;
    if (!mayBeStemmedAnew(language.code)) return false;
    return this.trait('stems', async () => {
      const documents = Array.from({ length: SAMPLE.titles }, (_, at) => at + 1);
      const tokens = await this.tokensOf((await database.values(Slot.title, documents)).join(' '));
      const words = tokens.filter(
        (token) => token.kind === 'word' && token.text.length > 3 && !this.isStopWord(token),
      );
      const found = await Promise.all(
        words
          .slice(0, SAMPLE.words)
          .map(({ text }) => this.exactly(spellingsOf(text, language.code).map(language.stem))),
      );
      // One may have been too long to index.
      return found.filter(({ list }) => list.count === 0).length > 1;
    });
  }

  /**
   * libzim indexes Chinese, Japanese and Korean by characters and pairs since June 2023, and Thai and its
   * neighbours when built with Xapian 2. No index says so, but then no term is longer, and each pair follows its first
   * character.
   */
  hasPairs(script: Script): Promise<boolean> {
    return this.trait(script.first, async () => {
      const { lists } = await this.database.terms(script.first, script.last, SAMPLE.leaves);
      const isKnown = (term: string): boolean => lists.has(term) || this.language.stopWords.has(term);
      const terms = Array.from(lists.keys(), (term) => [...term]);
      const fit = terms.every((characters) => characters.length <= 2 && isKnown(characters[0]!));
      return fit && terms.some((characters) => characters.length === 2);
    });
  }

  private async trait(name: string, findOut: () => Promise<boolean>): Promise<boolean> {
    return (await this.traits.get(name, async () => ({ holds: await findOut() }))).holds;
  }

  private async exactly(terms: string[]): Promise<Found> {
    return { list: anyOf([...(await this.database.lists(terms)).values()]), isWhole: true };
  }

  private async startingWith(starts: string[]): Promise<Found> {
    const scans = await Promise.all(
      starts.map((start) => this.database.terms(start, start, LEAVES.start[this.database.reach])),
    );
    const lists = new Map(scans.flatMap(({ lists }) => [...lists]));
    return this.commonest(
      lists,
      starts,
      scans.every(({ isWhole }) => isWhole),
    );
  }

  /** Xapian dropped each clause of more than 64 bytes, so this is never the whole answer. */
  private async inside(parts: string[]): Promise<Found> {
    const { first, last } = runsOf(parts[0]!).map(scriptOf).find(Boolean)!;
    const scans = await Promise.all([
      this.database.terms(first, last, LEAVES.inside[this.database.reach]),
      ...parts.map((part) => this.database.terms(part, part, LEAVES.start[this.database.reach])),
    ]);
    const holding = scans.flatMap(({ lists }) =>
      [...lists].filter(([term]) => parts.some((part) => term.includes(part))),
    );
    return this.commonest(new Map(holding), parts, false);
  }

  private commonest(lists: Map<string, PostingList>, typed: string[], isWhole: boolean): Found {
    const worth = ([term, { count }]: [string, PostingList]): number =>
      typed.includes(term) ? 2 ** 32 : count;
    const kept = [...lists].sort((a, b) => worth(b) - worth(a)).slice(0, MAX_TERMS[this.database.reach]);
    return { list: anyOf(kept.map(([, list]) => list)), isWhole: isWhole && kept.length === lists.size };
  }
}

function pairedTokensOf(run: string, withSingles: boolean): Token[] {
  if (!scriptOf(run)) return wordsOf(run).map((text) => ({ text, kind: 'word' }));
  // Marks that are characters of their own were gone before the pairs were made.
  const characters = [...run.replace(/\p{M}/gu, '')];
  const pairs = characters.slice(1).map((second, at) => characters[at] + second);
  return [...pairs, ...(withSingles || pairs.length === 0 ? characters : [])].map((text) => ({
    text,
    kind: 'pair',
  }));
}
