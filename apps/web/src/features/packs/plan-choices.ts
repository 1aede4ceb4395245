import type { PackRequest } from '@postil/api-schema';
import { formatSize, meansEverything, type OptionId, parseSize, reachOf } from '@postil/planner';
import type { DeviceArchive } from '../../data/device/records';
import { isMine } from '../../data/device/stored-archives';
import { t } from '../../i18n';

/** The planner's form, as it was typed. */
export interface PlanChoices {
  budget: string;
  topics: string[];
  /** Single articles, by path. */
  pages: string[];
  /** The topics and pages only come first, and the rest of the archive fills the space. */
  everything: boolean;
  depth: number;
  media: boolean;
  maxArticle: string;
  maxTransfer: string;
  /** With a Xapian index. */
  index: boolean;
}

const MARGIN_SHARE = 0.1;
const LEAST_MARGIN_BYTES = 200e6;
const MAX_DEPTH = 10;
const BUDGET_WHEN_UNKNOWN = 1e9;

/** Leaves room for notes, read articles and the pack's search index. */
export function defaultBudget(freeBytes: number | undefined): number {
  if (freeBytes === undefined) return BUDGET_WHEN_UNKNOWN;
  const margin = Math.min(freeBytes / 2, Math.max(LEAST_MARGIN_BYTES, freeBytes * MARGIN_SHARE));
  return Math.max(1, Math.floor(freeBytes - margin));
}

/** For a pack that is being widened, what it holds now, with the articles fetched since and `page`. */
export function firstChoices(freeBytes: number | undefined, old?: DeviceArchive, page?: string): PlanChoices {
  const { pack, summary, hasIndex = false } = old ?? {};
  const profile = pack?.profile;
  // The option that was taken may go further than was asked, or have no pictures.
  const reach = pack && reachOf({ ...pack, option: pack.option as OptionId });
  const room = Math.max(defaultBudget(freeBytes), summary?.sizeBytes ?? 0);
  const fetched = old?.fetchedPages?.filter(({ owner }) => isMine(owner)).map(({ path }) => path) ?? [];
  const typed = (bytes: number | undefined): string => (bytes ? formatSize(bytes) : '');
  return {
    budget:
      pack && pack.budgetBytes <= room
        ? formatSize(pack.budgetBytes, Math.ceil)
        : formatSize(room, Math.floor),
    topics: profile?.topics ?? [],
    pages: [...new Set([...(profile?.pages ?? []), ...fetched, ...(page ? [page] : [])])],
    everything: pack !== undefined && (pack.option === 'slice' || meansEverything(pack.profile)),
    depth: Math.min(reach?.depth ?? 1, MAX_DEPTH),
    media: reach?.media !== 'none',
    maxArticle: typed(profile?.maxArticleBytes),
    maxTransfer: typed(profile?.maxTransferBytes),
    index: hasIndex,
  };
}

/** Undefined if it is no size. */
export function readSize(typed: string): number | undefined {
  const latinDigits = typed
    .replace(/[\u0660-\u0669\u06f0-\u06f9]/g, (digit) => String(digit.charCodeAt(0) % 16))
    .replace('\u066b', '.');
  try {
    return parseSize(latinDigits);
  } catch {
    return undefined;
  }
}

function sizeOf(typed: string): number {
  const bytes = readSize(typed);
  if (bytes) return bytes;
  throw new Error(t('“{typed}” is not a size. Write one such as 500 MB or 1.5 GB.', { typed }));
}

export function toRequest(source: string, choices: PlanChoices): PackRequest {
  const { budget, topics, pages, everything, depth, media, maxArticle, maxTransfer, index } = choices;
  return {
    source,
    budget: sizeOf(budget),
    topics,
    pages,
    everything,
    depth,
    media: media ? 'all' : 'none',
    maxArticle: maxArticle.trim() ? sizeOf(maxArticle) : undefined,
    maxTransfer: maxTransfer.trim() ? sizeOf(maxTransfer) : undefined,
    index,
  };
}

/** Titles from a list, as a document or a spreadsheet's column gives it. */
export const titlesIn = (text: string): string[] =>
  text
    .split(/[\r\n\t\u2028]+/)
    .map((line) => line.replace(/^\s*[•*-]\s+/, '').trim())
    .filter(Boolean);
