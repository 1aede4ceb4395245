import { spawnSync } from 'node:child_process';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { makeProfile, parseSize, type ProfileInput } from '@postil/planner';
import { type PackSettings, packToFile, planLocation } from '@postil/planner/node';
import type { Archive } from '@postil/zim';
import { openArchive } from '@postil/zim/node';

export const describeWithMounts =
  spawnSync('unshare', ['--mount', 'mount', '-t', 'tmpfs', 'tmpfs', tmpdir()]).status === 0
    ? describe
    : describe.skip;

export type Asked = ProfileInput & { budget?: string | number; index?: boolean; skipUnknown?: boolean };

/** Plans and packs in this process, with a cache and an output of its own under `parent`. */
export function workbench(parent: string, location: string) {
  const folder = mkdtempSync(join(parent, 'pack-'));
  const output = join(folder, 'pack.zim');
  const cacheFolder = join(folder, 'cache');
  const settings = { location, output, cacheFolder, http: { retryDelayMs: 2 } };
  const requestOf = ({ budget = '100MB', index, skipUnknown, ...profile }: Asked) => ({
    budgetBytes: parseSize(budget),
    profile: makeProfile(profile),
    index,
    skipUnknown,
  });
  return {
    folder,
    output,
    cacheFolder,
    plan: async (asked: Asked, more: Partial<PackSettings> = {}) =>
      (await planLocation(requestOf(asked), { ...settings, ...more })).plan,
    pack: (asked: Asked, more: Partial<PackSettings> = {}) =>
      packToFile(requestOf(asked), { ...settings, ...more }),
  };
}

export async function withArchive<Result>(file: string, use: (archive: Archive) => Promise<Result>) {
  const archive = await openArchive(file);
  return use(archive).finally(() => archive.close());
}

/** The paths in a pack, less its contents page. */
export const pathsIn = (file: string) =>
  withArchive(file, async (archive) => {
    const paths: string[] = [];
    for await (const { path } of archive.entries()) if (path !== 'postil-contents') paths.push(path);
    return paths;
  });

/** Throws unless the pack matches its checksum, and each entry is the source's own, byte for byte. */
export const expectCopyOf = (sourceFile: string, packFile: string) =>
  withArchive(sourceFile, (source) =>
    withArchive(packFile, async (pack) => {
      const describe = async (archive: Archive, path: string) => {
        const item = await archive.findItem(path);
        return item && { item, label: [path, item.path, item.title, item.mimeType].join('|') };
      };
      const pairs = [];
      for (const path of await pathsIn(packFile)) {
        pairs.push({ ours: (await describe(pack, path))!, theirs: await describe(source, path) });
      }
      expect(pairs.map(({ ours }) => ours.label)).toEqual(pairs.map(({ theirs }) => theirs?.label));
      const differing: string[] = [];
      for (const { ours, theirs } of pairs.sort((a, b) => a.ours.item.cluster - b.ours.item.cluster)) {
        if (Buffer.compare(await pack.read(ours.item), await source.read(theirs!.item)))
          differing.push(ours.label);
      }
      expect([differing, await pack.verify()]).toEqual([[], true]);
    }),
  );
