import { SharedCache } from '@postil/zim';
import type { Database } from './glass/database';
import type { Occurrences, PostingList } from './glass/posting-list';
import { spellingsOf, strokedSpellingsOf } from './language/spellings';
import type { Stemmer } from './language/stemmers';
import { pairsOf, runsOf, type Script, scriptOf, unaccent, wordsOf } from './language/words';
import { anyOf } from './match/any-of';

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
const MAX_TEXT_LENGTH = 2000;
/** How many blocks of terms are read for those that begin with, or hold, some letters. */
const LEAVES = { start: { local: 64, remote: 8 }, inside: { local: 512, remote: 64 } };
/** Of those terms, the commonest are used. */
const MAX_TERMS = { local: 500, remote: 50 };

/** The terms of an index, and how typed words lead to them. */
export class Vocabulary {
  private readonly pairing = new SharedCache<{ hasPairs: boolean }>(16, () => 1);

  constructor(
    private readonly database: Database,
    readonly language: Language,
  ) {}

  async tokensOf(text: string): Promise<Token[]> {
    const tokens: Token[] = [];
    for (const word of wordsOf(text.slice(0, MAX_TEXT_LENGTH))) {
      const runs = runsOf(word);
      const script = runs.map(scriptOf).find(Boolean);
      if (!script) tokens.push({ text: word, kind: 'word' });
      else if (await this.hasPairs(script)) tokens.push(...runs.flatMap(pairedTokensOf));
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
    const look = (words: string[]): Promise<Found> =>
      kind === 'start' ? this.startingWith(words) : this.exactly(kind === 'word' ? words.map(stem) : words);
    const found = await look(spellings);
    return found.list.count > 0 || kind === 'pair' ? found : look(strokedSpellingsOf(text));
  }

  /**
   * libzim indexes Chinese, Japanese and Korean by characters and pairs since June 2023, and Thai and its
   * neighbours when built with Xapian 2. No index says so, but then no term is longer, and each pair follows its first
   * character.
   */
  async hasPairs(script: Script): Promise<boolean> {
    const { hasPairs } = await this.pairing.get(script.first, async () => {
      const { lists } = await this.database.terms(script.first, script.last, 2);
      const isKnown = (term: string): boolean => lists.has(term) || this.language.stopWords.has(term);
      const terms = Array.from(lists.keys(), (term) => [...term]);
      const fit = terms.every((characters) => characters.length <= 2 && isKnown(characters[0]!));
      return { hasPairs: fit && terms.some((characters) => characters.length === 2) };
    });
    return hasPairs;
  }

  async exactly(terms: string[]): Promise<Found> {
    return { list: anyOf([...(await this.database.lists(terms)).values()]), isWhole: true };
  }

  private async startingWith(starts: string[]): Promise<Found> {
    const scans = await Promise.all(
      starts.map((start) => this.database.terms(start, start, this.limit(LEAVES.start))),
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
      this.database.terms(first, last, this.limit(LEAVES.inside)),
      ...parts.map((part) => this.database.terms(part, part, this.limit(LEAVES.start))),
    ]);
    const holding = scans.flatMap(({ lists }) =>
      [...lists].filter(([term]) => parts.some((part) => term.includes(part))),
    );
    return this.commonest(new Map(holding), parts, false);
  }

  private commonest(lists: Map<string, PostingList>, typed: string[], isWhole: boolean): Found {
    const worth = ([term, { count }]: [string, PostingList]): number =>
      typed.includes(term) ? 2 ** 32 : count;
    const kept = [...lists].sort((a, b) => worth(b) - worth(a)).slice(0, this.limit(MAX_TERMS));
    return { list: anyOf(kept.map(([, list]) => list)), isWhole: isWhole && kept.length === lists.size };
  }

  private limit({ local, remote }: { local: number; remote: number }): number {
    return this.database.isRemote ? remote : local;
  }
}

function pairedTokensOf(run: string): Token[] {
  if (!scriptOf(run)) return wordsOf(run).map((text) => ({ text, kind: 'word' }));
  // Marks that are characters of their own were gone before the pairs were made.
  return pairsOf(run.replace(/\p{M}/gu, '')).map((text) => ({ text, kind: 'pair' }));
}
