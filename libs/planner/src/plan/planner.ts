import { isPage, unlessUnreadable } from '@postil/documents';
import type { ByteSink, Item } from '@postil/zim';
import { SMALL_ARCHIVE_BYTES } from '../fetch/assets';
import { withinCap } from '../fetch/fetcher';
import { Packer } from '../pack/packer';
import type { PackSource } from '../pack-source';
import { PlanError } from '../errors';
import {
  findNamed,
  labelOf,
  type Named,
  notesOnSkipped,
  OPTION_IDS,
  type OptionId,
  type PackRequest,
  reachOf,
  type Recipe,
  seedOf,
} from '../recipe';
import { formatSize, parseSize } from '../request/sizes';
import { IndexSize } from './index-size';
import { OptionPlanner } from './option-planner';
import type { OptionRange } from './option-range';
import { Survey } from './survey';

export interface PackOption {
  id: OptionId;
  label: string;
  articles: number;
  diskBytes: number;
  transferBytes: number;
  exact: boolean;
  /** Set where the estimate is rough. The three figures above lie within it. */
  range?: OptionRange;
  cut: boolean;
  depth: number;
  media: 'none' | 'all';
  sampleTitles: string[];
  wholeIsCheaper: boolean;
}

export interface Plan {
  budgetBytes: number;
  source: { id: string; name: string; title: string; sizeBytes: number };
  options: PackOption[];
  sampledBytes: number;
  sampleCapBytes: number;
  notes: string[];
  /** Set if a search index was asked for: whether libzim is there to write it. */
  canIndex?: boolean;
}

export interface PlanSettings {
  /** The most that planning may fetch from a remote archive. */
  sampleBytes?: number;
  signal?: AbortSignal;
}

const MAX_SAMPLE_BYTES = 64e6;
/** The first option may use this share of the sample. The rest is for look-ups and the other options. */
const FIRST_SHARE = 0.8;
/**
 * What the other options sample is lost if the first is taken, so they share only this part of what it will fetch.
 * They also read, for nothing, their pages in its clusters.
 */
const OTHERS_SHARE = 0.06;
/** With their look-ups, this part. */
const OTHERS_LOOKUP_SHARE = 0.08;
/** With less than this, the look-ups of one page's links would be begun and not finished. */
const LEAST_LOOKUP_BYTES = 500e3;
/** A pack's own sample goes to disk up to here, where it outlasts a kill, even if the pack will be smaller. */
const DURABLE_SAMPLE_BYTES = 16e6;
/** How much HTML is read for the first option, and for each other one, before the rest is estimated. */
const PARSED_BYTES = { first: 512e6, other: 48e6 };
/** An option with no more HTML than this is simply packed, into nothing, to learn its size. */
const DRY_RUN_BYTES = 16e6;
const SAMPLE_TITLES = 8;
/** Past this share of a file, the round trips of many requests cost more than the bytes that they save. */
const NEARLY_WHOLE = 0.9;

const NOWHERE: ByteSink = {
  write: async () => {},
  read: async () => new Uint8Array(),
  truncate: async () => {},
  sync: async () => {},
};

const titleOf = (path: string): string => path.replace(/^A\/|\.html$/g, '').replaceAll('_', ' ');

interface Planned {
  option: PackOption;
  recipe: Recipe;
}

const isSameOffer = (a: PackOption, b: PackOption): boolean =>
  a.articles === b.articles && Math.abs(a.diskBytes - b.diskBytes) < Math.max(200, a.diskBytes / 1000);

export class Planner {
  private readonly survey: Survey;
  private readonly sampleCapBytes: number;
  private named?: Named;
  private leastBytes = Infinity;
  private optionsPlanned = 0;
  /** Clusters are sampled only until this much has been fetched. Look-ups may go on up to the cap. */
  private sampleUntilBytes: number;
  /** The same for the look-ups of all options but the first. */
  private lookUpUntilBytes = Infinity;
  private firstOption?: OptionId;
  private fitOnlyBytes?: number;

  constructor(
    private readonly source: PackSource,
    private readonly request: PackRequest,
    private readonly settings: PlanSettings = {},
  ) {
    const { fetcher } = source;
    const usual = Math.min(MAX_SAMPLE_BYTES, Math.max(2 * SMALL_ARCHIVE_BYTES, Math.round(fetcher.size / 4)));
    const cap = Math.min(settings.sampleBytes ?? usual, request.profile.maxTransferBytes ?? Infinity);
    this.sampleCapBytes = fetcher.remote ? cap : 0;
    fetcher.capBytes = fetcher.remote ? cap : Infinity;
    this.sampleUntilBytes = fetcher.capBytes;
    this.survey = new Survey(source, settings.signal, request.index ? new IndexSize() : undefined);
  }

  /** The request itself, then the trade-offs that differ from it and from each other. */
  async plan(): Promise<{ plan: Plan; recipes: Recipe[] }> {
    const planned: Planned[] = [];
    for (const id of OPTION_IDS) {
      const each = await this.planOption(id);
      if (each && planned.push(each) === 1) this.spareSample(each.option);
    }
    // Later options have added to the sample, and two that take the same pages must not count them differently.
    for (const [at, { option }] of planned.entries()) {
      if (!option.exact && this.source.fetcher.remote)
        planned[at] = (await this.planOption(option.id, 0)) ?? planned[at]!;
    }
    const recipes = planned.map(({ recipe }) => recipe);
    const all = planned.map(({ option }) => option);
    const options = all.filter(
      (option, at) => !all.slice(0, at).some((earlier) => isSameOffer(earlier, option)),
    );
    if (options.length === 0) throw this.nothingFits();
    const { id, name, title, sizeBytes } = this.source.description;
    const { fetcher } = this.source;
    const plan = {
      budgetBytes: this.request.budgetBytes,
      source: { id, name, title, sizeBytes },
      options,
      sampledBytes: fetcher.remote ? fetcher.fetchedBytes : 0,
      sampleCapBytes: this.sampleCapBytes,
      notes: this.notesOn(options),
    };
    return { plan, recipes };
  }

  /** Plans only the option that is wanted, by default the first that `plan` would list. */
  async choose(wanted?: OptionId): Promise<Recipe> {
    // What an earlier plan left on disk is a sample already, and a second would double it.
    const { capBytes, cachePolicy } = this.source.fetcher;
    this.fitOnlyBytes = capBytes * FIRST_SHARE - cachePolicy.keptBytes;
    cachePolicy.freeBytes = DURABLE_SAMPLE_BYTES;
    for (const id of wanted ? [wanted] : OPTION_IDS) {
      const planned = await this.planOption(id);
      if (planned) return planned.recipe;
    }
    throw this.nothingFits();
  }

  private spareSample({ id, transferBytes }: PackOption): void {
    const { remote, size, fetchedBytes, capBytes } = this.source.fetcher;
    if (!remote || size <= SMALL_ARCHIVE_BYTES || this.settings.sampleBytes !== undefined) return;
    this.firstOption = id;
    this.sampleUntilBytes = Math.min(capBytes, fetchedBytes + transferBytes * OTHERS_SHARE);
    const forLookups = transferBytes * OTHERS_LOOKUP_SHARE;
    this.lookUpUntilBytes = fetchedBytes + (forLookups < LEAST_LOOKUP_BYTES ? 0 : forLookups);
  }

  /** `share` is how much of what is left of the sample it may use. */
  private async planOption(id: OptionId, share?: number): Promise<Planned | undefined> {
    const { source, survey } = this;
    const { fetcher } = source;
    const choice = { ...this.request, option: id };
    this.named ??= await findNamed(source, choice);
    const isFirst = this.optionsPlanned++ === 0;
    share ??= isFirst ? FIRST_SHARE : 1 / (OPTION_IDS.length - OPTION_IDS.indexOf(id) + 1);
    const allowance = {
      fetchedBytes: fetcher.fetchedBytes + Math.max(0, this.sampleUntilBytes - fetcher.fetchedBytes) * share,
      lookupBytes: id === this.firstOption ? Infinity : this.lookUpUntilBytes,
      fitOnlyBytes: this.fitOnlyBytes,
      parsedBytes: survey.parsedBytes + PARSED_BYTES[isFirst ? 'first' : 'other'],
    };
    const seed = await seedOf(source, choice, this.named);
    const { figures, maxPages, range, cut, known, linked, passed, leastBytes } = await new OptionPlanner(
      source,
      survey,
      choice,
      seed,
      allowance,
    ).plan();
    this.leastBytes = Math.min(this.leastBytes, leastBytes ?? Infinity);
    if (figures.articles === 0) return undefined;

    const transferBytes = Math.min(figures.transferBytes, fetcher.size * (figures.exact ? 1 : 2));
    const recipe: Recipe = {
      ...choice,
      maxPages,
      passed,
      cut,
      expected: {
        articles: figures.articles,
        diskBytes: figures.diskBytes,
        indexBytes: figures.indexRoomBytes,
        transferBytes,
      },
    };
    if (
      figures.exact &&
      figures.rawBytes <= DRY_RUN_BYTES &&
      (!fetcher.remote || fetcher.size <= SMALL_ARCHIVE_BYTES)
    ) {
      const packer = await Packer.open(source, recipe, NOWHERE, {
        signal: this.settings.signal,
        dryRun: true,
      });
      const packed = await withinCap(packer.fill(this.named).then(() => packer.finish()));
      if (packed)
        Object.assign(recipe.expected, {
          articles: packed.articles,
          diskBytes: packed.sizeBytes + figures.indexBytes,
        });
    }

    const { articles, diskBytes } = recipe.expected;
    const maxBytes = choice.profile.maxArticleBytes ?? Infinity;
    const taken = known.filter(({ item }) => (survey.facts.get(item.index)?.rawBytes ?? 0) <= maxBytes);
    // A file has its title on the shelf, and none in the directory.
    const nameOf = async (item: Item): Promise<string> =>
      (isPage(item) ? item : ((await unlessUnreadable(source.documents.of(item))) ?? item)).title;
    const titles = [
      ...(await Promise.all(taken.map(({ item }) => nameOf(item)))),
      ...(cut ? [] : linked.map(titleOf)),
    ];
    const step = Math.max(1, Math.floor(titles.length / SAMPLE_TITLES));
    const sampleTitles = titles.filter((_, at) => at % step === 0).slice(0, SAMPLE_TITLES);
    const wholeIsCheaper = fetcher.remote && figures.transferBytes >= fetcher.size * NEARLY_WHOLE;
    return {
      recipe,
      option: {
        id,
        label: labelOf(choice),
        articles,
        diskBytes,
        transferBytes,
        exact: figures.exact && !choice.index,
        range,
        cut,
        ...reachOf(choice),
        sampleTitles,
        wholeIsCheaper,
      },
    };
  }

  private notesOn([first]: PackOption[]): string[] {
    const { sizeBytes } = this.source.description;
    const whole = formatSize(sizeBytes);
    const notes = notesOnSkipped(this.request, this.named!);
    if (first!.id !== 'requested')
      notes.push('Not one article fits as requested, so only the trade-offs are shown.');
    if (sizeBytes <= this.request.budgetBytes)
      notes.push(`The whole archive (${whole}) fits the budget too.`);
    if (first!.wholeIsCheaper)
      notes.push(`Fetching the whole archive (${whole}) would be about as cheap, or cheaper.`);
    return notes;
  }

  private nothingFits(): PlanError {
    const { budgetBytes, profile } = this.request;
    if (this.survey.facts.size === 0 && this.source.fetcher.remote) {
      return new PlanError(
        `No article can be read within ${formatSize(this.sampleCapBytes)}; allow more to be fetched.`,
      );
    }
    if (this.leastBytes === Infinity) {
      const cap = profile.maxArticleBytes;
      return new PlanError(
        cap
          ? `Every article is larger than the limit of ${formatSize(cap)}.`
          : 'The archive has no articles.',
      );
    }
    if (this.leastBytes <= budgetBytes) {
      return new PlanError(
        `No article can be fetched within the limit of ${formatSize(profile.maxTransferBytes ?? 0)}.`,
      );
    }
    const least = formatSize(this.leastBytes + 100, Math.ceil);
    return new PlanError(
      `A budget of ${formatSize(budgetBytes)} is too small for any article; you need at least ${least}.`,
      {
        leastBytes: parseSize(least),
      },
    );
  }
}
