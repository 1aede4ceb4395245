import { type Archive, describeArchive, findIllustration, readPackRecord } from '@postil/zim';
import { serverArchives } from '../archives/catalog';
import type { DeviceArchive } from './records';
import { storedArchives } from './stored-archives';

const LARGEST_COVER_BYTES = 100_000;

/** What the library shows of an archive without opening it. */
export async function describe(
  archive: Archive,
  name: string,
): Promise<Pick<DeviceArchive, 'summary' | 'cover' | 'pack' | 'hasIndex'>> {
  const summary = await describeArchive(archive);
  const pack = await readPackRecord(archive);
  // As in its plan, a pack's contents page is no article.
  const articleCount = summary.articleCount - (pack ? 1 : 0);
  const hasIndex = pack && (await archive.findInNamespace('X', 'fulltext/xapian')) !== undefined;
  return { summary: { ...summary, name, articleCount }, cover: await coverOf(archive), pack, hasIndex };
}

async function coverOf(archive: Archive): Promise<string | undefined> {
  const item = await findIllustration(archive);
  if (!item || (await archive.sizeOf(item)) > LARGEST_COVER_BYTES) return undefined;
  const bytes = Array.from(await archive.read(item), (byte) => String.fromCharCode(byte));
  return `data:${item.mimeType};base64,${btoa(bytes.join(''))}`;
}

/** Addresses name an archive, so one on the device shares a name only with the very same one on the server. */
export function freeName(wanted: string, id?: string): string {
  const { archives, transfers } = storedArchives.get();
  const taken = new Set([
    ...[...archives.map(({ summary }) => summary), ...serverArchives()]
      .filter((summary) => summary.id !== id)
      .map(({ name }) => name),
    ...transfers.map(({ name }) => name),
  ]);
  let name = wanted;
  for (let copy = 2; taken.has(name); copy++) name = `${wanted}-${copy}`;
  return name;
}
