import { searchedTextOf, unlessUnreadable } from '@postil/documents';
import { type FoldedText, foldedText, type Hit } from '@postil/search';
import type { OpenArchive } from '../../archives/open-archive';
import { readText } from '../../archives/read-text';
import { fetchedPaths } from '../fetched-pages';
import type { DeviceArchive } from '../records';
import { documentsOf } from './device-documents';

type FetchedText = Pick<Hit, 'path' | 'title' | 'page'> & FoldedText & { name: string };

/** By path. They go when the archive's record is next loaded. */
const known = new WeakMap<DeviceArchive, Map<string, FetchedText[]>>();

async function readParts(archive: OpenArchive, path: string): Promise<FetchedText[]> {
  const whole = await unlessUnreadable(readText(archive, path));
  return (whole?.parts ?? []).map(({ path, title, page, start, end }, at, { length }) => {
    const text = length === 1 ? searchedTextOf(whole!) : whole!.text.slice(start, end);
    return { path, title, page, name: at === 0 ? title : '', ...foldedText(text) };
  });
}

/** The pages that were fetched one by one into a pack are too few to need an index. */
export async function fetchedTexts(record: DeviceArchive, archive: OpenArchive): Promise<FetchedText[]> {
  const texts = known.get(record) ?? new Map<string, FetchedText[]>();
  known.set(record, texts);
  const paths = await fetchedPaths(record, await documentsOf(record));
  for (const path of paths) if (!texts.has(path)) texts.set(path, await readParts(archive, path));
  return paths.flatMap((path) => texts.get(path)!);
}
