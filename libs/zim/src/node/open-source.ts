import { existsSync } from 'node:fs';
import { Archive } from '../reader/archive';
import type { ArchiveCache } from '../reader/archive-cache';
import type { ByteSource } from '../sources/byte-source';
import { type HttpOptions, HttpSource, isNotFound } from '../sources/http-source';
import { partSuffix, SplitSource } from '../sources/split-source';
import { ZimError } from '../zim-error';
import { FileSource } from './file-source';

export const isUrl = (location: string): boolean => /^https?:\/\//i.test(location);

/** Opens a file, a split archive (by its `.zim` or `.zimaa` name) or an http(s) URL. */
export async function openSource(location: string, options: HttpOptions = {}): Promise<ByteSource> {
  if (isUrl(location)) return openUrl(location, options);
  const stem = location.replace(/(?<=\.zim)aa$/i, '');
  const isSplit = (stem !== location || !existsSync(location)) && existsSync(`${stem}aa`);
  if (!isSplit) return FileSource.open(location);
  let parts = 0;
  return SplitSource.open(async (suffix) => {
    parts++;
    if (existsSync(stem + suffix)) return FileSource.open(stem + suffix);
    if (!existsSync(stem + partSuffix(parts))) return undefined;
    throw new ZimError('truncated', stem, `is incomplete: its part .zim${suffix} is missing`);
  });
}

function openUrl(url: string, options: HttpOptions): Promise<ByteSource> {
  if (!URL.canParse(url)) throw new ZimError('unreachable', url, 'is not a valid address');
  if (!url.endsWith('.zimaa')) return HttpSource.open(url, options);
  return SplitSource.open((suffix) =>
    HttpSource.open(url.slice(0, -2) + suffix, options).catch((error: unknown) => {
      if (suffix !== 'aa' && isNotFound(error)) return undefined;
      throw error;
    }),
  );
}

export async function openArchive(
  location: string,
  options: HttpOptions & { cache?: ArchiveCache } = {},
): Promise<Archive> {
  return Archive.open(await openSource(location, options), options.cache);
}
