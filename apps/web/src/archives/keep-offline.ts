import { deviceArchive } from '../device/shelf';
import type { Profile } from '../session/profile';
import {
  editionFor,
  findArchive,
  openArchive,
  openOnServer,
  refreshLibrary,
  serverArchives,
} from './catalog';
import { serverPageKey } from './server-archive';

const GROUP = 'list:';

/**
 * Keeps these articles on the device with their pictures, and lets go of those that an earlier call named.
 * Resolves to how many could not be had now; the next call tries those again.
 */
export async function keepOffline(
  profile: Profile,
  articles: { work: string; path: string }[],
): Promise<number> {
  const { pages } = profile;
  const [{ readWholePage }, kept] = await Promise.all([import('./whole-page'), pages.keptGroups()]);
  if (articles.some(({ work }) => !editionFor(work))) await refreshLibrary().catch(() => undefined);
  const wanted = new Set<string>();
  let missing = 0;

  async function keep(work: string, path: string): Promise<boolean> {
    const local = deviceArchive(editionFor(work)?.name ?? '');
    if (local && (await (await openArchive(local.summary.name, profile))?.findPage(path))) return true;
    const edition = local ? findArchive(serverArchives(), work) : editionFor(work);
    if (!edition) return false;
    const group = GROUP + serverPageKey(edition, path);
    wanted.add(group);
    if (kept.has(group)) return true;
    const whole = await readWholePage(openOnServer(edition, profile), path);
    if (!whole) return false;
    await pages.keep(
      group,
      [...whole].map(([each, resource]) => [serverPageKey(edition, each), resource]),
    );
    return true;
  }

  for (const { work, path } of articles) if (!(await keep(work, path).catch(() => false))) missing++;
  // An article that is missing from a new edition may still be here from the old one.
  if (missing === 0) await pages.release((group) => group.startsWith(GROUP) && !wanted.has(group));
  return missing;
}
