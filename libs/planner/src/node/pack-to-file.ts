import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { isSameDisk } from '@postil/system';
import { ZimError } from '@postil/zim';
import { FileSink, isUrl, openArchive } from '@postil/zim/node';
import { Packer, type PackerSettings, type PackProgress, type PackResult } from '../pack/packer';
import type { PackSource } from '../pack-source';
import { Planner } from '../plan/planner';
import { OutputError, PlanError } from '../errors';
import type { OptionId, PackRequest, Recipe } from '../recipe';
import { Journal } from './journal';
import { isSameVersion, type LocationSettings, openLocation, type Pin } from './open-location';
import { WorkFolder } from './work-folder';
import { buildIndexes, dropIndexScratch } from './xapian/build-indexes';
import { loadLibzim } from './xapian/libzim';

export interface PackSettings extends LocationSettings {
  output: string;
  /** By default, the first that a plan would list. */
  option?: OptionId;
  /** What an earlier plan worked out, for this version of the source. */
  planned?: { recipe: Recipe; pin: Pin };
  /** Split the pack into files of at most this size. */
  partBytes?: number;
  /** The budget is only the free space, which shrinks as the pack grows, so it does not tell requests apart. */
  budgetIsDefault?: boolean;
  onProgress?: (progress: PackProgress) => void;
}

export interface PackFiles extends PackResult {
  files: string[];
  option: OptionId;
  archiveId: string;
  fetchedBytes: number;
  resumed: boolean;
}

const DISK_FULL = ['ENOSPC', 'EDQUOT', 'EFBIG'];
const isKind = (error: unknown, kind: ZimError['kind']): boolean =>
  error instanceof ZimError && error.kind === kind;

/** Plans and writes a pack. The output appears only once it is whole; until then, the same call resumes. */
export async function packToFile(request: PackRequest, settings: PackSettings): Promise<PackFiles> {
  checkOutput(settings);
  if (request.index) await loadLibzim();
  try {
    return await attempt(request, settings);
  } catch (error) {
    if (!(error instanceof CacheGaveWay)) throw error;
    return attempt(request, { ...settings, cacheBytes: 0 });
  }
}

/** The disk was full, and the fetched ranges on it have been dropped to make room for the pack. */
class CacheGaveWay extends Error {}

async function attempt(request: PackRequest, settings: PackSettings): Promise<PackFiles> {
  const { source, pin, store } = await openLocation(request, settings);
  let folder: WorkFolder | undefined;
  try {
    folder = await WorkFolder.lock(settings.output);
    const packed = await new FilePack(source, request, settings, folder).write(pin);
    await store?.clear();
    return packed;
  } catch (error) {
    // Bytes of another file look like damage, so the cause is looked for before it is named.
    const cause = isKind(error, 'damaged')
      ? await source.fetcher.assertUnchanged().then(
          () => error,
          (other: unknown) => other,
        )
      : error;
    if (isKind(error, 'damaged') || isKind(cause, 'replaced')) await store?.clear();
    if (isKind(cause, 'replaced')) await folder?.empty();
    if (settings.signal?.aborted || isKind(cause, 'unreachable')) await source.fetcher.persist();
    const { code = '' } = cause as NodeJS.ErrnoException;
    if (!DISK_FULL.includes(code)) throw cause;
    if (code === 'EFBIG')
      throw new OutputError(
        'The disk has no more room for the pack in one file; FAT32 stops at 4 GB, so split it.',
        { cause },
      );
    const isInTheWay = settings.cacheBytes !== 0 && source.fetcher.cachePolicy.keptBytes > 0;
    if (isInTheWay && isSameDisk(settings.cacheFolder, settings.output)) {
      await store?.clear();
      throw new CacheGaveWay();
    }
    throw new OutputError('The disk has no more room for the pack; free some space and resume it.', {
      cause: error,
    });
  } finally {
    await folder?.unlock();
    await source.archive.close();
  }
}

function checkOutput({ output, location }: PackSettings): void {
  const stem = (path: string): string => resolve(path).replace(/(?<=\.zim)aa$/i, '');
  const [from, to] = [location, output].map((path) =>
    isUrl(path) ? undefined : statSync(path, { throwIfNoEntry: false }),
  );
  if (stem(location) === stem(output) || (from && from.ino === to?.ino && from.dev === to.dev)) {
    throw new PlanError('The pack would overwrite its own source; name another output.');
  }
  if (to?.isDirectory()) throw new PlanError(`${output} is a folder; name a file for the pack.`);
}

class FilePack {
  constructor(
    private readonly source: PackSource,
    private readonly request: PackRequest,
    private readonly settings: PackSettings,
    private readonly folder: WorkFolder,
  ) {}

  async write(pin: Pin): Promise<PackFiles> {
    const { source, settings, folder } = this;
    const journal = await this.openJournal(pin);
    await dropIndexScratch(folder.path);
    const sink = new FileSink(folder.draft, settings.partBytes);
    const result = await this.pack(journal, sink).finally(() => sink.close());
    const draft = await openArchive(folder.draft).catch((cause: unknown) => {
      if (!(cause instanceof ZimError)) throw cause;
      throw new OutputError('The disk did not keep what was written to it; make the pack on another.', {
        cause,
      });
    });
    await draft.close();
    return {
      ...result,
      files: await folder.publish(sink.pathsFor(result.sizeBytes)),
      option: journal.job.recipe.option,
      archiveId: draft.id,
      fetchedBytes: source.fetcher.fetchedBytes,
      resumed: journal.draftBytes > 0,
    };
  }

  private async pack(journal: Journal, sink: FileSink): Promise<PackResult> {
    const { source } = this;
    const { path: folder, draft } = this.folder;
    const { signal, onProgress } = this.settings;
    const { recipe } = journal.job;
    const settings: PackerSettings = {
      signal,
      onProgress,
      save: (checkpoint) => journal.save(checkpoint),
    };
    const packer = await Packer.open(source, recipe, sink, { ...settings, checkpoints: journal });
    await packer.fill();
    const result = await packer.finish();
    if (!recipe.index) return result;

    // The index is made from the finished pack, which is then taken up again from its last checkpoint.
    packer.report('indexing');
    const language = source.description.language || 'eng';
    const indexes = await buildIndexes(draft, { language, folder, signal });
    const { fetchedBytes } = source.fetcher;
    const again = await Packer.open(source, recipe, sink, {
      ...settings,
      checkpoints: await Journal.open(folder),
    });
    source.fetcher.fetchedBytes = fetchedBytes;
    const indexed = await again.finish(indexes);
    const notes = [...result.notes, ...indexed.notes];
    if (sink.couldNotKeepTogether)
      notes.push(
        'The search index is larger than a part, so libzim can search it only once the parts are joined.',
      );
    return { ...indexed, notes };
  }

  private async openJournal(pin: Pin): Promise<Journal> {
    const { source, settings, folder } = this;
    const { option, partBytes, budgetIsDefault } = settings;
    const budgetBytes = budgetIsDefault ? 0 : this.request.budgetBytes;
    const request = JSON.stringify([
      budgetBytes,
      this.request.profile,
      !!this.request.index,
      option,
      partBytes,
      source.fetcher.name,
    ]);
    const earlier = await Journal.open(folder.path);
    if (earlier?.job.request === request) {
      if (!isSameVersion(earlier.job.pin, pin)) {
        throw new ZimError(
          'replaced',
          source.fetcher.name,
          'was replaced since this pack was begun; the next run starts over',
        );
      }
      if ((await folder.draftBytes()) >= earlier.draftBytes) return earlier;
    }
    settings.onProgress?.({
      phase: 'planning',
      fraction: 0,
      articles: 0,
      expectedArticles: 0,
      diskBytes: 0,
      fetchedBytes: 0,
    });
    const { planned } = settings;
    if (planned && !isSameVersion(planned.pin, pin)) {
      throw new ZimError('replaced', source.fetcher.name, 'was replaced since this pack was planned');
    }
    const recipe = planned?.recipe ?? (await new Planner(source, this.request, settings).choose(option));
    // Only now, so that a mistyped request does not cost a half-made pack.
    await folder.empty();
    return Journal.start(folder.path, { request, pin, recipe });
  }
}
