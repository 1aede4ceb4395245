import type { Archive } from './reader/archive';
import type { Item } from './reader/entry';

/** What a page's paths have in common across editions: `A/Name.html`, `A/Name` and `Name` all give `Name`. */
export const pageNameOf = (path: string): string => path.replace(/^A\//, '').replace(/\.html?$/, '');

/** The paths that other editions give to the same page, likeliest first. */
function otherPaths(path: string): string[] {
  const name = pageNameOf(path);
  const names = [path.replace(/^A\//, ''), name, name.replaceAll(' ', '_'), name.normalize('NFC')];
  const pages = names.flatMap((each) => [each, `${each}.html`, `${each}.htm`]);
  const resource = path.replace(/^[-IJ]\//, '');
  return [...pages.flatMap((page) => [page, `A/${page}`]), resource, `I/${resource}`, `-/${resource}`];
}

/** The item at `path`, or at the path that this edition gives to the same page, after redirects. */
export async function findPage(archive: Archive, path: string): Promise<Item | undefined> {
  const exact = await archive.findItem(path);
  if (exact) return exact;
  const candidates = otherPaths(path);
  const found = await archive.findEntries(candidates);
  const best = candidates.find((candidate) => found.has(candidate));
  return best === undefined ? undefined : archive.resolve(found.get(best)!);
}
