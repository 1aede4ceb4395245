import { pause } from '@postil/network';
import type { Database } from '../glass/database';
import { FormatError } from '../glass/encoding';
import type { Occurrences, Postings } from '../glass/posting-list';
import { BestDocuments, type Scored } from './best-documents';
import { shareOf, type Tuning, Weighting } from './weighting';

// One word's list leads. Its documents are taken a window at a time, and within a window those that have the word
// most often go first. They set a threshold, which most others cannot reach whatever else they hold. Only for
// the rest are the other words' lists and the documents' lengths read, many at once.

export interface Request {
  words: Occurrences[];
  excluded: Occurrences[];
  match: 'all' | 'any';
  /** How many of the best are wanted. */
  size: number;
  tuning: Tuning;
  signal?: AbortSignal;
}

export interface Ranked {
  best: Scored[];
  /** Exact if it is less than `size`, or if there were few candidates. */
  total: number;
}

/** A window has about this many of the leading word's documents, which bounds a search's memory. */
const WINDOW_POSTINGS = 1 << 17;
/** In a wider window, even a rare word's documents could lie in megabytes of another list. */
const WINDOW_DOCUMENTS = 1 << 19;
const POSTINGS_FOR_NARROW_WINDOW = 256;
const TIER_GROWTH = 16;
/** Higher frequencies share the first tier. */
const TOP_FREQUENCY = 1023;
/** Up to this many candidates are all checked, so that the total is exact. */
const COUNTED_EXACTLY = 1000;
/** Over a network, lists are read side by side, though one might have ruled out what the next is read for. */
const REMOTE_LISTS_AT_ONCE = 4;
/** A search lets other work run this often. */
const TURN_MS = 25;
/** Sums in another order may differ by this much. */
const ROUNDING = 1e-9;

/** A list that candidates are looked up in. A word that must be absent has no weight. */
interface Check {
  list: Occurrences;
  weight: number;
  must?: 'have' | 'lack';
  /** How many candidates it was asked about, and how many it let through. */
  asked: number;
  passed: number;
}

/** Documents that may yet be hits, with the frequency of each word that has been looked up for them. */
class Candidates {
  private readonly columns: { weight: number; frequencies: Uint32Array }[] = [];

  constructor(public documents: Uint32Array) {}

  add(weight: number, frequencies: Uint32Array): Readonly<{ frequencies: Uint32Array }> {
    this.columns.push({ weight, frequencies });
    return this.columns.at(-1)!;
  }

  scoreAt(at: number, damping: number): number {
    let score = 0;
    for (const { weight, frequencies } of this.columns) score += weight * shareOf(frequencies[at]!, damping);
    return score;
  }

  keep(passes: (at: number) => boolean): void {
    const { documents, columns } = this;
    let count = 0;
    for (let at = 0; at < documents.length; at++) {
      if (!passes(at)) continue;
      for (const { frequencies } of columns) frequencies[count] = frequencies[at]!;
      documents[count++] = documents[at]!;
    }
    this.documents = documents.subarray(0, count);
  }
}

/** The documents of a window in groups, each larger and with lower frequencies than the one before. */
function* tiersOf(
  { documents, frequencies }: Postings,
  size: number,
  isWorthIt: (frequency: number) => boolean,
): Generator<Postings> {
  const counts = new Uint32Array(TOP_FREQUENCY + 1);
  for (let at = 0; at < frequencies.length; at++) counts[Math.min(frequencies[at]!, TOP_FREQUENCY)]!++;
  for (let low = TOP_FREQUENCY + 1, high = Infinity; low > 1; high = low, size *= TIER_GROWTH) {
    let count = 0;
    while (low > 1 && count < size && (low > TOP_FREQUENCY || isWorthIt(low - 1))) count += counts[--low]!;
    if (count === 0) return;
    const tier = { documents: new Uint32Array(count), frequencies: new Uint32Array(count) };
    for (let at = 0, filled = 0; filled < count; at++) {
      if (frequencies[at]! < low || frequencies[at]! >= high) continue;
      tier.documents[filled] = documents[at]!;
      tier.frequencies[filled++] = frequencies[at]!;
    }
    yield tier;
  }
}

const sumOfWeights = (checks: Check[]): number => checks.reduce((sum, { weight }) => sum + weight, 0);

class Ranking {
  private readonly best: BestDocuments;
  private readonly weighting: Weighting;
  /** The rarest first. */
  private readonly words: Occurrences[];
  private readonly countsAll: boolean;
  private matches = 0;
  private turnEnds = performance.now() + TURN_MS;

  constructor(
    private readonly database: Database,
    private readonly request: Request,
  ) {
    this.best = new BestDocuments(Math.max(1, request.size));
    this.weighting = new Weighting(database.totals, request.tuning);
    this.words = [...request.words].sort((a, b) => a.count - b.count);
    const leaders = request.match === 'all' ? this.words.slice(0, 1) : this.words;
    this.countsAll = leaders.reduce((sum, { count }) => sum + count, 0) <= COUNTED_EXACTLY;
  }

  async run(): Promise<Ranked> {
    const estimate = this.request.match === 'all' ? await this.matchAll() : await this.matchAny();
    const best = this.best.settle();
    const isExact = this.countsAll || best.length < this.best.size;
    const likely = Math.min(Math.round(estimate), this.database.totals.documents);
    return { best, total: isExact ? this.matches : Math.max(this.matches, likely) };
  }

  /** Each gives an estimate of the matches. */
  private async matchAll(): Promise<number> {
    const [leader, ...others] = this.words;
    if (!leader?.count) return 0;
    const checks = [...this.checksOf(others, 'have'), ...this.checksOf(this.request.excluded, 'lack')];
    await this.follow(leader, checks);
    return checks.reduce((count, { asked, passed }) => (count * passed) / (asked || 1), leader.count);
  }

  /** Each word leads in turn, for the documents that have no rarer one. */
  private async matchAny(): Promise<number> {
    const { words, request, database } = this;
    for (const [at, leader] of words.entries()) {
      const later = this.checksOf(words.slice(at + 1));
      if (!this.mayCount(this.weighting.weight(leader.count) + sumOfWeights(later))) break;
      await this.follow(leader, [
        ...later,
        ...this.checksOf([...words.slice(0, at), ...request.excluded], 'lack'),
      ]);
    }
    const { documents } = database.totals;
    const shareWithout = (lists: Occurrences[]): number =>
      lists.reduce((share, { count }) => share * Math.max(0, 1 - count / documents), 1);
    return documents * (1 - shareWithout(words)) * shareWithout(request.excluded);
  }

  private checksOf(lists: Occurrences[], must?: Check['must']): Check[] {
    const weightOf = ({ count }: Occurrences): number => (must === 'lack' ? 0 : this.weighting.weight(count));
    return lists.map((list) => ({ list, must, weight: weightOf(list), asked: 0, passed: 0 }));
  }

  private async follow(leader: Occurrences, checks: Check[]): Promise<void> {
    const { lastDocument } = this.database;
    const narrow = Math.min(leader.count / POSTINGS_FOR_NARROW_WINDOW, lastDocument / WINDOW_DOCUMENTS);
    const width = Math.ceil(lastDocument / Math.ceil(Math.max(leader.count / WINDOW_POSTINGS, narrow, 1)));
    const weight = this.weighting.weight(leader.count);
    const rest = sumOfWeights(checks);
    const isWorthIt = (frequency: number): boolean =>
      this.mayCount(weight * shareOf(frequency, this.weighting.leastDamping) + rest);
    for (let from = 1; from <= lastDocument; from += width) {
      const window = await leader.between(from, Math.min(from + width - 1, lastDocument));
      for (const { documents, frequencies } of tiersOf(window, 2 * this.best.size, isWorthIt)) {
        const candidates = new Candidates(documents);
        candidates.add(weight, frequencies);
        await this.narrow(candidates, checks);
        await this.score(candidates);
      }
      await this.takeTurns();
    }
  }

  private async narrow(candidates: Candidates, checks: Check[]): Promise<void> {
    const atOnce = this.database.isRemote ? REMOTE_LISTS_AT_ONCE : 1;
    for (let start = 0; start < checks.length && candidates.documents.length > 0; start += atOnce) {
      const rest = sumOfWeights(checks.slice(start));
      candidates.keep((at) => this.mayCount(candidates.scoreAt(at, this.weighting.leastDamping) + rest));
      const wave = checks.slice(start, start + atOnce);
      const found = await Promise.all(wave.map(({ list }) => list.frequenciesIn(candidates.documents)));
      // All are added first, so that they stay in step as candidates drop out.
      const columns = wave.map(({ weight }, at) => candidates.add(weight, found[at]!));
      for (const [index, check] of wave.entries()) {
        const { frequencies } = columns[index]!;
        check.asked += candidates.documents.length;
        if (check.must) candidates.keep((at) => frequencies[at]! > 0 === (check.must === 'have'));
        check.passed += candidates.documents.length;
      }
      await this.takeTurns();
    }
    this.matches += candidates.documents.length;
  }

  private async score(candidates: Candidates): Promise<void> {
    const { best, weighting } = this;
    candidates.keep((at) => candidates.scoreAt(at, weighting.leastDamping) + ROUNDING >= best.threshold);
    const lengths = await this.database.lengths.frequenciesIn(candidates.documents);
    if (lengths.includes(0)) throw new FormatError('a document has words but no length');
    candidates.documents.forEach((document, at) =>
      best.offer(document, candidates.scoreAt(at, weighting.damping(lengths[at]!))),
    );
    best.settle();
  }

  /** Whether a document that can score no more than this is still of interest. */
  private mayCount(bound: number): boolean {
    return this.countsAll || bound + ROUNDING >= this.best.threshold;
  }

  private async takeTurns(): Promise<void> {
    this.request.signal?.throwIfAborted();
    if (performance.now() < this.turnEnds) return;
    await pause(0, this.request.signal);
    this.turnEnds = performance.now() + TURN_MS;
  }
}

/** The documents that match best, in the order that Xapian would give. */
export const rank = (database: Database, request: Request): Promise<Ranked> =>
  new Ranking(database, request).run();
