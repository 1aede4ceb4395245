import { existsSync, statSync } from 'node:fs';
import { readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { uptime } from 'node:os';
import { basename, dirname, join, resolve } from 'node:path';
import { ZimError } from '@postil/zim';
import { FileSink, isUrl, openArchive } from '@postil/zim/node';
import { Packer, type PackerSettings, type PackProgress, type PackResult } from '../pack/packer';
import type { PackSource } from '../pack-source';
import { Planner } from '../plan/planner';
import { PlanError } from '../plan-error';
import type { OptionId, PackRequest, Recipe } from '../recipe';
import { Journal } from './journal';
import { isSameVersion, type LocationSettings, openLocation, type Pin } from './open-location';
import { OutputError } from './output-error';
import { buildIndexes, loadLibzim } from './xapian';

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

/** Holds a pack, and its journal, until it is whole. */
export const workFolderOf = (output: string): string => `${output}.part`;

/** Plans and writes a pack. The output appears only once it is whole; until then, the same call resumes. */
export async function packToFile(request: PackRequest, settings: PackSettings): Promise<PackFiles> {
  const { output } = settings;
  checkOutput(settings);
  if (request.index) await loadLibzim();
  const { source, pin, store } = await openLocation(settings);
  try {
    const packed = await new FilePack(source, request, settings).write(pin);
    await store?.clear();
    return packed;
  } catch (error) {
    // Bytes of another file look like damage, so the cause is looked for before it is named.
    const isDamage = error instanceof ZimError && error.kind === 'damaged';
    const cause = isDamage
      ? await source.fetcher.assertUnchanged().then(
          () => error,
          (other: unknown) => other,
        )
      : error;
    if (isDamage || (cause instanceof ZimError && cause.kind === 'replaced')) await store?.clear();
    if (cause instanceof PlanError || (cause instanceof ZimError && cause.kind === 'replaced')) {
      await rm(workFolderOf(output), { recursive: true, force: true });
    }
    if (['ENOSPC', 'EDQUOT', 'EFBIG'].includes((cause as NodeJS.ErrnoException).code ?? '')) {
      throw new OutputError(`The disk has no more room for the pack; free some space and resume it.`, {
        cause: error,
      });
    }
    throw cause;
  } finally {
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
  private readonly folder: string;
  private readonly draft: string;

  constructor(
    private readonly source: PackSource,
    private readonly request: PackRequest,
    private readonly settings: PackSettings,
  ) {
    this.folder = workFolderOf(settings.output);
    this.draft = join(this.folder, 'pack.zim');
  }

  async write(pin: Pin): Promise<PackFiles> {
    const { source, settings, folder } = this;
    await this.refuseIfBusy();
    const journal = await this.openJournal(pin);
    await writeFile(join(folder, 'pid'), String(process.pid));
    const sink = new FileSink(this.draft, settings.partBytes);
    try {
      const { recipe } = journal.undertaking;
      const result = await this.pack(journal, sink);
      await sink.close();
      const draft = await openArchive(this.draft);
      await draft.close();
      const files = await this.publish(sink.pathsFor(result.sizeBytes));
      const { fetchedBytes } = source.fetcher;
      return {
        ...result,
        files,
        option: recipe.option,
        archiveId: draft.id,
        fetchedBytes,
        resumed: journal.checkpoints.length > 0,
      };
    } finally {
      await sink.close();
      await rm(join(folder, 'pid'), { force: true });
    }
  }

  private async pack(journal: Journal, sink: FileSink): Promise<PackResult> {
    const { source, folder } = this;
    const { signal, onProgress } = this.settings;
    const { recipe } = journal.undertaking;
    const settings: PackerSettings = { signal, onProgress, save: (checkpoint) => journal.save(checkpoint) };
    const packer = await Packer.open(source, recipe, sink, { ...settings, checkpoints: journal.checkpoints });
    await packer.fill();
    const result = await packer.finish();
    if (!recipe.index) return result;

    // The index is made from the finished pack, which is then taken up again from its last checkpoint.
    packer.report('indexing');
    const pack = await openArchive(this.draft);
    const language = source.description.language || 'eng';
    const { archive, items } = await buildIndexes(pack, { language, folder, signal }).finally(() =>
      pack.close(),
    );
    try {
      const indexes = await Promise.all(
        items.map(async (item) => ({
          namespace: 'X' as const,
          path: item.path,
          mimeType: item.mimeType,
          content: { size: await archive.sizeOf(item), chunks: archive.stream(item) },
        })),
      );
      const { checkpoints } = (await Journal.open(folder))!;
      checkpoints.at(-1)!.fetchedBytes = 0;
      const indexed = await (
        await Packer.open(source, recipe, sink, { ...settings, checkpoints })
      ).finish(indexes);
      return { ...indexed, notes: [...result.notes, ...indexed.notes] };
    } finally {
      await archive.close();
    }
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
    const earlier = await Journal.open(folder);
    if (earlier?.undertaking.request === request) {
      if (!isSameVersion(earlier.undertaking.pin, pin)) {
        throw new ZimError(
          'replaced',
          source.fetcher.name,
          'was replaced since this pack was begun; the next run starts over',
        );
      }
      if ((await this.draftBytes()) >= (earlier.checkpoints.at(-1)?.writer.size ?? 0)) return earlier;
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
    await rm(folder, { recursive: true, force: true });
    return Journal.start(folder, { request, pin, recipe });
  }

  private async draftBytes(): Promise<number> {
    const parts = (await readdir(this.folder)).filter((name) => name.startsWith('pack.zim'));
    return parts.reduce((sum, name) => sum + statSync(join(this.folder, name)).size, 0);
  }

  /** Two runs on one output would interleave their clusters. */
  private async refuseIfBusy(): Promise<void> {
    const file = join(this.folder, 'pid');
    const pid = Number(await readFile(file, 'utf8').catch(() => ''));
    // After a restart of the machine, the number may be some other program's.
    const bootedMs = Date.now() - uptime() * 1000;
    if (!pid || pid === process.pid || statSync(file).mtimeMs < bootedMs || !isRunning(pid)) return;
    throw new OutputError(`Process ${pid} is already writing ${basename(this.settings.output)}.`);
  }

  private async publish(drafts: string[]): Promise<string[]> {
    const { output } = this.settings;
    const files = drafts.length === 1 ? [output] : drafts.map((draft) => output + draft.slice(-2));
    // What is left of an earlier pack of this name would be read as part of this one.
    const isPart = (name: string): boolean =>
      name.slice(0, -2) === basename(output) && /\.zim[a-z]{2}$/.test(name);
    for (const name of (await readdir(dirname(output))).filter(isPart)) await rm(join(dirname(output), name));
    if (files.length > 1 && existsSync(output)) await rm(output);
    // The first part comes last, since it is the one that makes a reader see an archive.
    for (let part = drafts.length - 1; part >= 0; part--) await rename(drafts[part]!, files[part]!);
    await rm(this.folder, { recursive: true, force: true });
    return files;
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}
