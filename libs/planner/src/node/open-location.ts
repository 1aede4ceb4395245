import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { diskOf } from '@postil/system';
import { drawPng, HttpSource, type HttpOptions } from '@postil/zim';
import { openSource } from '@postil/zim/node';
import { cacheLimitFor } from '../fetch/cache-policy';
import { openPackSource, type PackSource } from '../pack-source';
import { type Plan, Planner, type PlanSettings } from '../plan/planner';
import type { PackRequest, Recipe } from '../recipe';
import { FolderStore } from './folder-store';
import { loadLibzim } from './xapian/libzim';

const HEADER_BYTES = 80;
const CHECKSUM_BYTES = 16;

export interface LocationSettings extends PlanSettings {
  /** A file, a split archive or an http(s) URL. */
  location: string;
  /** Where fetched ranges wait between a plan and its download. */
  cacheFolder: string;
  /** The most that may wait there. By default, a share of the disk that the pack leaves free. */
  cacheBytes?: number;
  http?: HttpOptions;
}

/** Tells one version of a source from any other. */
export interface Pin {
  /** Of the size, the header with its UUID, and the checksum. */
  digest: string;
  /** A validator means something only at the address that gave it. */
  address: string;
  validator: string;
}

export const isSameVersion = (a: Pin, b: Pin): boolean =>
  a.digest === b.digest && (a.address !== b.address || a.validator === b.validator);

const digestOf = (...parts: (string | Uint8Array)[]): string =>
  parts
    .reduce((hash, part) => hash.update(part), createHash('sha256'))
    .digest('hex')
    .slice(0, 32);

export async function openLocation(
  { budgetBytes }: PackRequest,
  settings: LocationSettings,
): Promise<{ source: PackSource; pin: Pin; store?: FolderStore }> {
  const bytes = await openSource(settings.location, { ...settings.http, signal: settings.signal });
  const remote = bytes instanceof HttpSource ? bytes.pin : undefined;
  const tail = Math.min(CHECKSUM_BYTES, bytes.size);
  const pin = {
    digest: digestOf(
      `${bytes.size}/`,
      await bytes.read(0, Math.min(HEADER_BYTES, bytes.size)),
      await bytes.read(bytes.size - tail, tail),
    ),
    // A query may hold a signature, which changes and is no business of a file on disk.
    address: remote?.url.replace(/\?.*/, '') ?? '',
    validator: remote?.validator ?? '',
  };
  const store = bytes.remote
    ? new FolderStore(join(settings.cacheFolder, `ranges-${digestOf(pin.digest, pin.validator)}`))
    : undefined;
  const defaultCover = drawPng(48, 48, () => [14, 116, 144]);
  const cacheBytes =
    settings.cacheBytes ?? cacheLimitFor(budgetBytes, (await diskOf(settings.cacheFolder)).freeBytes);
  return { source: await openPackSource(bytes, { store, defaultCover, cacheBytes }), pin, store };
}

/** A plan, with what it takes to write any of its options without planning again. */
export interface Planned {
  plan: Plan;
  recipes: Recipe[];
  pin: Pin;
  work: string;
  date: string;
}

export async function planLocation(request: PackRequest, settings: LocationSettings): Promise<Planned> {
  const { source, store, pin } = await openLocation(request, settings);
  try {
    const { work, date } = source.description;
    const { plan, recipes } = await new Planner(source, request, settings).plan();
    if (request.index) {
      plan.canIndex = await loadLibzim().then(Boolean, ({ message }: Error) => {
        plan.notes.push(message);
        return false;
      });
    }
    return { plan, recipes, pin, work, date };
  } finally {
    await source.fetcher
      .assertUnchanged()
      .catch(async (error: unknown) => {
        // The sample may be of two files, and a download must not build on it.
        await store?.clear();
        throw error;
      })
      .finally(() => source.archive.close());
  }
}
