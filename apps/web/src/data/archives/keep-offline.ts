import { fetchedPageKey } from '../device/records';
import type { Profile } from '../session/profile';
import { copyOnDevice, findArchive, knownArchives, openOnServer, originOf, serverArchives } from './catalog';
import { serverPageKey } from './server-archive';

const GROUP = 'list:';

/**
 * Keeps these articles on the device with their pictures, and lets go of those that an earlier call named.
 * Resolves to how many could not be had now; the next call tries those again.
 */
export async function keepOffline(
  profile: Profile,
  articles: { archive: string; path: string }[],
): Promise<number> {
  const { pages } = profile;
  const [{ keepPieces, readWhole }, { documentsOf }, kept] = await Promise.all([
    import('./whole-page'),
    import('../device/full-text/device-documents'),
    pages.keptGroups(),
  ]);
  const wanted = new Set<string>();
  let missing = 0;

  async function keep(archive: string, path: string): Promise<boolean> {
    const edition = findArchive(knownArchives(), archive);
    if (!edition) return false;
    const local = copyOnDevice(edition.name);
    if (local && (await (await documentsOf(local)).find(path))) return true;
    // What an archive on the device lacks is kept beside it, where the reader looks next.
    const keyOf = (each: string): string =>
      local ? fetchedPageKey(local, each) : serverPageKey(edition, each);
    const group = GROUP + keyOf(path);
    wanted.add(group);
    if (kept.has(group)) return true;
    const source = local ? originOf(local, serverArchives()) : edition;
    if (!source) return false;
    return (
      (await keepPieces(pages, group, readWhole(openOnServer(source, profile), path), keyOf)) !== undefined
    );
  }

  for (const { archive, path } of articles) if (!(await keep(archive, path).catch(() => false))) missing++;
  // An article that is missing from a new edition may still be here from the old one.
  if (missing === 0) await pages.release((group) => group.startsWith(GROUP) && !wanted.has(group));
  return missing;
}
