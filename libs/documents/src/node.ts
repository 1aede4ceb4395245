import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { mkdir, readdir, readFile, rm, stat, utimes } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { replaceFile } from '@postil/system';
import { type Archive, readMetadata } from '@postil/zim';
import { type Documents, openDocuments } from './documents';
import type { FullPart } from './part-text';
import { keepTexts } from './text-store';

/** Names the folder to this process and to those that it starts. */
const FOLDER_VARIABLE = 'POSTIL_TEXT_FOLDER';
const UNUSED_MS = 7 * 24 * 3_600_000;
const MAX_FOLDER_BYTES = 1e9;
/** Listing the folder for each book of a large library would take longer than reading them. */
const TIDY_EVERY_MS = 60_000;
const CHECKSUM_BYTES = 16;

const folder = (): string =>
  process.env[FOLDER_VARIABLE] ||
  join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'postil', 'texts');

export const setTextFolder = (path: string): void => void (process.env[FOLDER_VARIABLE] = path);

/** Another build of Postil may read a book differently, and so keeps its own texts. */
const build = statSync(new URL(import.meta.url)).mtimeMs;
let tidiedAt = -Infinity;

/** Removes what has lain unused for a week, and then the least recently used while the folder is too large. */
export async function tidyTexts(): Promise<void> {
  tidiedAt = performance.now();
  const files = [];
  for (const name of await readdir(folder()).catch(() => [])) {
    const path = join(folder(), name);
    const found = await stat(path).catch(() => undefined);
    if (found) files.push({ path, size: found.size, usedAt: found.mtimeMs });
  }
  let total = 0;
  for (const { path, size, usedAt } of files.sort((a, b) => b.usedAt - a.usedAt))
    if ((total += size) > MAX_FOLDER_BYTES || Date.now() - usedAt > UNUSED_MS)
      await rm(path, { force: true });
}

/** The text of one book, on the disk. */
export interface KeptText {
  /** The letters, digits and underscores that its archive's name starts with. */
  name: string;
  archiveId: string;
  remove(): Promise<void>;
}

export async function listTexts(): Promise<KeptText[]> {
  return (await readdir(folder()).catch(() => [])).map((file) => {
    const [name = '', archiveId = ''] = file.split('.');
    return { name, archiveId, remove: () => rm(join(folder(), file), { force: true }) };
  });
}

async function fileFor(archive: Archive, entry: number): Promise<string> {
  const { id, source } = archive;
  const name = /^\w{1,60}/.exec((await readMetadata(archive)).Name ?? '')?.[0] ?? 'archive';
  const checksum = await source.read(source.size - CHECKSUM_BYTES, CHECKSUM_BYTES);
  const key = createHash('sha256').update(`${build}/${id}/${source.size}/${entry}/`).update(checksum);
  return join(folder(), `${name}.${id}.${key.digest('hex').slice(0, 32)}.json`);
}

/** As `openDocuments`, but a PDF or EPUB that any process has read is then taken from the disk. */
export function openCachedDocuments(archive: Archive): Promise<Documents> {
  keepTexts(archive, {
    async get(entry) {
      const file = await fileFor(archive, entry);
      const parts = JSON.parse(await readFile(file, 'utf8')) as FullPart[];
      await utimes(file, new Date(), new Date()).catch(() => {});
      return parts;
    },
    async put(entry, parts) {
      await mkdir(folder(), { recursive: true, mode: 0o700 });
      await replaceFile(await fileFor(archive, entry), JSON.stringify(parts));
      if (performance.now() - tidiedAt > TIDY_EVERY_MS) await tidyTexts();
    },
  });
  return openDocuments(archive);
}
