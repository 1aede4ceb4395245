import { openDocuments } from '@postil/documents';
import { allEnded, type Archive, type Entry, type Item, ZimError } from '@postil/zim';

const PARALLEL_REDIRECTS = 64;

/** The item that each entry leads to. A broken redirect is a dead link, not a reason to give up a pack. */
export async function resolveAll(archive: Archive, entries: Entry[]): Promise<(Item | undefined)[]> {
  const resolve = (entry: Entry): Promise<Item | undefined> =>
    archive.resolve(entry).catch((error: unknown) => {
      if (error instanceof ZimError && error.kind === 'damaged') return undefined;
      throw error;
    });
  const items: (Item | undefined)[] = [];
  for (let first = 0; first < entries.length; first += PARALLEL_REDIRECTS) {
    items.push(...(await allEnded(entries.slice(first, first + PARALLEL_REDIRECTS).map(resolve))));
  }
  return items;
}

/** Those of `paths` that lead to an item, by the archive's redirects or by a crawl's own records. */
export async function itemsAt(archive: Archive, paths: string[]): Promise<{ path: string; item: Item }[]> {
  const entries = [...(await archive.findEntries(paths)).values()];
  const items = await resolveAll(archive, entries);
  const stored = entries.flatMap(({ path }, at) => (items[at] ? [[path, items[at]] as const] : []));
  const aliases = await (await openDocuments(archive)).aliases(paths);
  return Array.from(new Map([...stored, ...aliases]), ([path, item]) => ({ path, item }));
}
