import { createHash } from 'node:crypto';
import { isAbsolute } from 'node:path';
import type { Download, NewDownload } from '@postil/api-schema';
import { archiveNameAt, safeName, webAddress } from '@postil/catalogue';
import { DomainError, type Prisma } from '@postil/server/platform';
import { archiveNameOf, withoutCopyMark } from '@postil/zim';
import { bytesOf } from '../refusals';
import { claimOf } from './archive-statuses';

export type DownloadRow = Prisma.DownloadGetPayload<object>;
export type Progress = Pick<Download, 'phase' | 'fraction' | 'bytesPerSecond' | 'secondsLeft'>;
export type Draft = Pick<Download, 'kind' | 'name' | 'title' | 'source' | 'sizeBytes'> & {
  claim: string;
  pack?: NewDownload['pack'];
  fingerprint?: string;
  state?: 'receiving';
};

/** Each has one download at a time. They are apart so that a USB stick never waits for a week's download. */
export type QueueName = 'fetch' | 'copy';

export const KINDS: Record<QueueName, Download['kind'][]> = {
  fetch: ['archive', 'pack'],
  copy: ['copy', 'upload'],
};
export const queueOf = ({ kind }: Pick<Download, 'kind'>): QueueName =>
  KINDS.fetch.includes(kind) ? 'fetch' : 'copy';
export const QUEUE_ORDER = [
  { priority: 'desc' },
  { turn: 'asc' },
] satisfies Prisma.DownloadOrderByWithRelationInput[];

const IDLE: Progress = { phase: null, fraction: null, bytesPerSecond: null, secondsLeft: null };

export function toDownload(row: DownloadRow): Download {
  const { id, kind, state, name, title, source, priority, error } = row;
  return {
    ...{ id, kind, state, name, title, source, priority, error },
    sizeBytes: row.sizeBytes === null ? null : Number(row.sizeBytes),
    doneBytes: Number(row.doneBytes),
    ...IDLE,
    ...(state === 'running' && (row.progress as Partial<Progress> | null)),
    retryAt: row.retryAt?.toISOString() ?? null,
    createdAt: row.createdAt.toISOString(),
  };
}

function ownNameOf(source: string): string | undefined {
  const url = webAddress(source);
  return url ? archiveNameAt(url) : archiveNameOf(source);
}

/** Whether it was given another name than its source has. */
export const hasChosenName = ({ source, name }: Pick<NewDownload, 'source' | 'name'>): boolean =>
  !!name && claimOf(safeName(name)) !== claimOf(safeName(ownNameOf(source) ?? ''));

/** Checks what was asked for, and decides what its file will be called. */
export function draftOf({ source, pack, ...given }: NewDownload): Draft {
  const url = webAddress(source);
  if (!url && !isAbsolute(source))
    throw new DomainError(
      'invalid',
      `"${source}" is neither an http(s) address nor a full path on the server.`,
    );
  if (/\.zimaa$/i.test(url ?? '') && !pack)
    throw new DomainError(
      'invalid',
      'A split archive cannot be downloaded; copy its parts to a watched folder.',
    );
  const named = given.name?.replace(/\.zim$/i, '') || ownNameOf(source);
  if (!named) throw new DomainError('invalid', `${source} is not the address of a .zim or .zim.meta4 file.`);

  const order = pack && { ...pack, budget: bytesOf(pack.budget), topics: pack.topics ?? [] };
  // Equal orders get one name, so a list that is pasted twice makes its packs once.
  const mark = order && JSON.stringify([order.budget, order.topics, order.depth, order.media]);
  const name =
    safeName(withoutCopyMark(named)) +
    (mark ? `_pack_${createHash('sha256').update(mark).digest('hex').slice(0, 6)}` : '');
  return {
    kind: order ? 'pack' : url ? 'archive' : 'copy',
    name,
    claim: claimOf(name),
    title: given.title?.trim() || name,
    source: url ?? source,
    sizeBytes: order?.budget ?? given.sizeBytes ?? null,
    pack: order,
  };
}
