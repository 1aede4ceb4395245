import { pause } from '@postil/network';
import type { Database } from '../glass/database';
import { FormatError } from '../glass/encoding';
import type { Lookup, Occurrences } from '../glass/posting-list';
import { BestDocuments, type Scored } from './best-documents';
import { Candidates, tiersOf } from './candidates';
import { shareOf, type Tuning, Weighting } from './weighting';

// One word's list leads. Its documents are taken a window at a time, and within a window those that have the word
// most often go first. They set a threshold, which most others cannot reach whatever else they hold. Only for
// the rest are the other words' lists and the documents' lengths read, many at once.

export interface Request {
  words: Occurrences[];
  excluded: Lookup[];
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
/** Up to this many candidates are all checked, so that the total is exact. */
const COUNTED_EXACTLY = 1000;
/** With more, about this many are checked for an estimate. */
const SAMPLE_SIZE = 500;
/** Over a network, lists are read side by side, though one might have ruled out what the next is read for. */
const REMOTE_LISTS_AT_ONCE = 4;
/** A search lets other work run this often. */
const TURN_MS = 25;
/** Sums in another order may differ by this much. */
const ROUNDING = 1e-9;

/** A list that candidates are looked up in. A word that must be absent has no weight. */
interface Check {
  list: Lookup;
  weight: number;
  must?: 'have' | 'lack';
}

interface Lead {
  leader: Occurrences;
  checks: Check[];
}

const passes = ({ must }: Check, frequency: number): boolean =>
  frequency > 0 ? must !== 'lack' : must !== 'have';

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
    this.countsAll = this.leads().reduce((sum, { leader }) => sum + leader.count, 0) <= COUNTED_EXACTLY;
  }

  async run(): Promise<Ranked> {
    const leads = this.leads();
    for (const { leader, checks } of leads) {
      if (!this.mayCount(this.weighting.weight(leader.count) + sumOfWeights(checks))) break;
      await this.follow({ leader, checks });
    }
    const best = this.best.settle();
    if (this.countsAll || best.length < this.best.size) return { best, total: this.matches };
    const estimates = await Promise.all(leads.map((lead) => this.estimate(lead)));
    const estimate = Math.round(estimates.reduce((sum, count) => sum + count));
    return { best, total: Math.max(this.matches, Math.min(estimate, this.database.totals.documents)) };
  }

  /** The rarest word leads. If any word will do, each leads in turn, for the documents that have no rarer one. */
  private leads(): Lead[] {
    const { words, request } = this;
    const must = request.match === 'all' ? 'have' : undefined;
    const leads = (must ? words.slice(0, 1) : words).map((leader, at) => ({
      leader,
      checks: [
        ...this.checksOf(words.slice(at + 1), must),
        ...this.checksOf([...words.slice(0, at), ...request.excluded], 'lack'),
      ],
    }));
    return leads.filter(({ leader }) => leader.count > 0);
  }

  /** From the leader's first documents, which lie together in every list. */
  private async estimate({ leader, checks }: Lead): Promise<number> {
    const strict = checks.filter(({ must }) => must);
    if (strict.length === 0) return leader.count;
    const last = Math.ceil(this.database.lastDocument * Math.min(1, SAMPLE_SIZE / leader.count));
    const { documents } = await leader.between(1, last);
    const found = await Promise.all(strict.map(({ list }) => list.frequenciesIn(documents)));
    const passing = documents.filter((_, at) =>
      strict.every((check, index) => passes(check, found[index]![at]!)),
    );
    return (leader.count * passing.length) / (documents.length || 1);
  }

  private checksOf(lists: Lookup[], must?: Check['must']): Check[] {
    const weightOf = ({ count }: Lookup): number => (must === 'lack' ? 0 : this.weighting.weight(count));
    return lists.map((list) => ({ list, must, weight: weightOf(list) }));
  }

  private async follow({ leader, checks }: Lead): Promise<void> {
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

        if (check.must) candidates.keep((at) => passes(check, frequencies[at]!));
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
