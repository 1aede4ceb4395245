import type { Archive } from './reader/archive';
import type { Item } from './reader/entry';

/** What a page's paths have in common across editions: `A/Name.html`, `A/Name` and `Name` all give `Name`. */
export const pageNameOf = (path: string): string => path.replace(/^A\//, '').replace(/\.html?$/, '');

/** The paths that other editions give to the same page, likeliest first. */
function otherPaths(path: string): string[] {
  // An imported note may name a crawled page by its address on the web.
  const name = pageNameOf(path.replace(/^https?:\/\//, ''));
  const names = [path.replace(/^A\//, ''), name, name.replaceAll(' ', '_'), name.normalize('NFC')];
  const pages = names.flatMap((each) => [each, `${each}.html`, `${each}.htm`]);
  const resource = path.replace(/^[-IJ]\//, '');
  return [...pages.flatMap((page) => [page, `A/${page}`]), resource, `I/${resource}`, `-/${resource}`];
}

/** Stack Exchange follows a question's or a user's number with words from the title, which people change. */
const NUMBERED = /^((?:[^/.]+\.[^/]+\/)?(?:question|user))s?\/(\d+)(?:\/[^/]*\/?)?$/;

/** The one page in a folder. Where there are several, the words are no title, and none stands for another. */
async function onlyPageIn(archive: Archive, folder: string): Promise<Item | undefined> {
  const first = await archive.firstEntryFrom(folder);
  if (!first?.path.startsWith(folder)) return undefined;
  const next = await archive.firstEntryFrom(`${first.path}\x01`);
  return next?.path.startsWith(folder) ? undefined : archive.resolve(first);
}

async function findByNumber(archive: Archive, path: string): Promise<Item | undefined> {
  const [, kind, number] = NUMBERED.exec(pageNameOf(path)) ?? [];
  if (!kind) return undefined;
  // Older scrapers have the singular, and some have no words after the number.
  for (const name of [`${kind}s/${number}`, `${kind}/${number}`]) {
    const found =
      (await findByName(archive, name)) ??
      (await onlyPageIn(archive, `${name}/`)) ??
      (await onlyPageIn(archive, `A/${name}/`));
    if (found) return found;
  }
  return undefined;
}

async function findByName(archive: Archive, path: string): Promise<Item | undefined> {
  const candidates = otherPaths(path);
  const found = await archive.findEntries(candidates);
  const best = candidates.find((candidate) => found.has(candidate));
  return best === undefined ? undefined : archive.resolve(found.get(best)!);
}

/** The item at `path`, or at the path that this edition gives to the same page, after redirects. */
export async function findPage(archive: Archive, path: string): Promise<Item | undefined> {
  return (await archive.findItem(path)) ?? (await findByName(archive, path)) ?? findByNumber(archive, path);
}
