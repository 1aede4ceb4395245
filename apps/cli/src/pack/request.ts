import { readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { makeProfile, meansEverything, type PackRequest, parseSize } from '@postil/planner';
import type { LocationSettings } from '@postil/planner/node';
import { searchTopic } from '@postil/search';
import { diskOf } from '@postil/system';
import { type PackRecord, readPackRecord } from '@postil/zim';
import { openArchive } from '@postil/zim/node';

export interface RequestFlags {
  budget?: string;
  topic?: string[];
  search?: string[];
  topicsFile?: string;
  page?: string[];
  depth?: string;
  media?: 'none' | 'all';
  maxArticle?: string;
  maxTransfer?: string;
  sample?: string;
  like?: string;
  index?: boolean;
  skipUnknown?: boolean;
  cache?: string;
  json?: boolean;
}

export interface PackFlags extends RequestFlags {
  output: string;
  option?: string;
  split?: string | true;
}

/** Leaves room for the ranges kept while packing, and for whatever else lives on the disk. */
const FREE_SHARE = 0.85;
const MIN_MARGIN_BYTES = 200e6;

/** `folder` is where the pack will be, for the default budget. */
export async function readRequest(
  flags: RequestFlags,
  folder: string,
): Promise<{ request: PackRequest; like?: PackRecord }> {
  const like = flags.like === undefined ? undefined : await readRecord(flags.like);
  const listed = flags.topicsFile === undefined ? [] : [await readList(flags.topicsFile)];
  const profile = makeProfile({
    topics: [
      ...(like?.profile.topics ?? []),
      ...(flags.topic ?? []),
      ...(flags.search ?? []).map(searchTopic),
      ...listed,
    ],
    pages: [...(like?.profile.pages ?? []), ...(flags.page ?? [])],
    everything: like && meansEverything(like.profile),
    depth: flags.depth === undefined ? like?.profile.depth : Number(flags.depth.trim() || NaN),
    media: flags.media ?? like?.profile.media,
    maxArticle: flags.maxArticle ?? like?.profile.maxArticleBytes,
    maxTransfer: flags.maxTransfer ?? like?.profile.maxTransferBytes,
  });
  const budgetBytes = parseSize(flags.budget ?? like?.budgetBytes ?? (await freeRoom(resolve(folder))));
  return {
    request: {
      budgetBytes,
      profile,
      index: flags.index,
      skipUnknown: flags.skipUnknown || like !== undefined,
    },
    like,
  };
}

export const locationSettings = (location: string, { sample, cache }: RequestFlags): LocationSettings => ({
  location,
  cacheFolder: join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'postil'),
  cacheBytes: cache === undefined ? undefined : /^0 ?[a-z]*$/i.test(cache) ? 0 : parseSize(cache),
  sampleBytes: sample === undefined ? undefined : parseSize(sample),
});

async function freeRoom(folder: string): Promise<number> {
  const { freeBytes } = await diskOf(folder);
  const room = Math.floor(Math.min(freeBytes * FREE_SHARE, freeBytes - MIN_MARGIN_BYTES));
  if (room <= 0) throw new Error(`The disk of ${folder} is nearly full; free some space or give --budget`);
  return room;
}

async function readRecord(file: string): Promise<PackRecord> {
  const archive = await openArchive(file);
  const record = await readPackRecord(archive).finally(() => archive.close());
  if (!record) throw new Error(`${file} is not a pack, so it records no request`);
  return record;
}

async function readList(file: string): Promise<string> {
  const bytes = await readFile(file).catch((error: NodeJS.ErrnoException) => {
    throw new Error(
      `${file} ${error.code === 'ENOENT' ? 'does not exist' : `cannot be read: ${error.message}`}`,
    );
  });
  // Its detector is large, and most commands name no file.
  const { text, codePage } = (await import('@postil/saved-text/code-page')).decodeAnyCodePage(bytes);
  if (codePage || text.includes('\ufffd'))
    throw new Error(`${file} is neither UTF-8 nor UTF-16; save it as UTF-8`);
  return text.replaceAll('\0', '');
}
