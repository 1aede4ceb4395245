import type { Suggestion } from '@postil/api-schema';
import type { Documents } from '@postil/documents/open';
import { foldText } from '@postil/zim/text';
import type { OpenArchive } from '../archives/open-archive';
import type { DeviceArchive } from './records';
import { currentOwner, deviceArchive } from './stored-archives';

/** The pages that this user has fetched to stand beside a pack, less any that a wider pack now holds. */
export async function fetchedPaths({ summary }: DeviceArchive, { archive }: Documents): Promise<string[]> {
  // The record that the archive was opened with lacks what was fetched since.
  const pages = deviceArchive(summary.name)?.fetchedPages ?? [];
  const paths = new Set(pages.filter(({ owner }) => owner === currentOwner()).map(({ path }) => path));
  const held = await archive.findEntries(paths);
  return [...paths].filter((path) => !held.has(path));
}

/** The pack's own matches, and the fetched pages whose title has every typed word. The exact title is first. */
export async function withFetchedTitles(
  own: Suggestion[],
  paths: string[],
  read: OpenArchive['read'],
  query: string,
): Promise<Suggestion[]> {
  const typed = foldText(query).trim();
  if (!typed || paths.length === 0) return own;
  const fetched = (await Promise.all(paths.map(read)))
    .flatMap((page) => (page ? { path: page.path, title: page.document?.title ?? page.path } : []))
    .filter(({ title }) => typed.split(/\s+/).every((word) => foldText(title).includes(word)));
  const rankOf = ({ title }: Suggestion): number =>
    foldText(title) === typed ? 0 : foldText(title).startsWith(typed) ? 1 : 2;
  return [...fetched, ...own].sort((a, b) => rankOf(a) - rankOf(b));
}
