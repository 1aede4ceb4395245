import { dirname, resolve } from 'node:path';
import {
  type Download,
  type DownloadQueue,
  MAX_LIST_BYTES,
  type Preview,
  type Priority,
  type Queued,
} from '@postil/api-schema';
import { seriesOf } from '@postil/catalogue';
import { readInput } from '../read-input';
import { type AdminClient, sizeText, tell, withQuery } from './admin-client';
import { findCatalogue } from './catalogues';

export interface AddOptions {
  from?: string;
  catalogue?: string;
  priority?: Priority;
  dryRun?: boolean;
  skipProblems?: boolean;
  wait?: boolean;
}

const OUT_OF_HOURS = 'Downloads wait for the allowed hours.';

function progressOf({ state, phase, fraction, bytesPerSecond, secondsLeft, error }: Download): string {
  if (state !== 'running') return error ?? '';
  return [
    `${phase ?? 'starting'} ${Math.floor((fraction ?? 0) * 100)}%`,
    ...(bytesPerSecond ? [`${sizeText(bytesPerSecond)}/s`] : []),
    ...(secondsLeft ? [`${Math.ceil(secondsLeft / 60)} min left`] : []),
  ].join(', ');
}

const rowOf = (each: Download): string[] => [
  each.name,
  each.state,
  each.priority,
  sizeText(each.sizeBytes),
  progressOf(each),
];

export async function queue(client: AdminClient): Promise<void> {
  const reply = await client.call<DownloadQueue>('GET', 'downloads');
  await client.show(reply, reply.downloads.map(rowOf));
  if (!reply.withinHours) tell(OUT_OF_HOURS);
}

/** Throws, once all are over, if any did not arrive. */
export async function waitFor(client: AdminClient, downloads: Download[]): Promise<Download[]> {
  const needsLine = downloads.some(({ kind }) => kind === 'archive' || kind === 'pack');
  if (needsLine && !(await client.call<DownloadQueue>('GET', 'downloads')).withinHours) tell(OUT_OF_HOURS);
  const ended: Download[] = [];
  let toldAt = 0;
  for (const { id } of downloads) {
    const isOver = (download: Download): boolean => {
      if (progressOf(download) && Date.now() - toldAt > 5000) {
        toldAt = Date.now();
        tell(`${download.name}: ${progressOf(download)}`);
      }
      return ['done', 'failed', 'cancelled'].includes(download.state);
    };
    ended.push(await client.poll(`downloads/${id}`, isOver));
  }
  const failed = ended.find(({ state }) => state !== 'done');
  if (failed)
    throw new Error(
      `${failed.name} ${failed.state === 'failed' ? `failed: ${failed.error}` : 'was cancelled.'}`,
    );
  return ended;
}

export const showDownloads = (client: AdminClient, downloads: Download[]): Promise<void> =>
  client.show(downloads, downloads.map(rowOf));

async function previewOf(
  client: AdminClient,
  archives: string[],
  { from, catalogue }: AddOptions,
): Promise<Preview> {
  if ((from === undefined) === (archives.length === 0))
    throw new Error('Name some archives, or else a list with --from.');
  const list = from === undefined ? Buffer.from(archives.join('\n')) : await readInput(from, MAX_LIST_BYTES);
  const query = {
    catalogue: catalogue && (await findCatalogue(client, catalogue)).id,
    folder: from && dirname(resolve(from)),
  };
  return client.call('POST', withQuery('downloads/preview', query), list);
}

export async function add(client: AdminClient, archives: string[], options: AddOptions): Promise<void> {
  const preview = await previewOf(client, archives, options);
  const { items, totalBytes, disk } = preview;
  const fresh = items.flatMap(({ status, download }) => (status === 'new' && download) || []);
  const problems = items
    .filter(({ problem }) => problem)
    .map(({ line, problem }) => `Line ${line}: ${problem}`);
  if (options.dryRun)
    await client.show(
      preview,
      items.map(({ status, download, text, problem }) => [
        status,
        download?.name ?? text,
        problem ?? `${download?.pack ? 'a pack of up to ' : ''}${sizeText(download?.sizeBytes)}`,
      ]),
    );
  if (problems.length > 0 && !options.skipProblems)
    throw new Error(
      `${problems[0]} Nothing was queued; --dry-run lists every line, and --skip-problems queues the rest.`,
    );
  problems.forEach(tell);
  tell(
    `${fresh.length} new, ${sizeText(totalBytes)} in all; the disk has room for ${sizeText(disk.availableBytes)}.`,
  );
  if (options.dryRun && !preview.fits) throw new Error('They do not fit on the disk.');
  if (options.dryRun) return;

  const body = { items: fresh, priority: options.priority };
  const { queued } = fresh.length > 0 ? await client.call<Queued>('POST', 'downloads', body) : { queued: [] };
  await showDownloads(client, options.wait ? await waitFor(client, queued) : queued);
}

async function unfinished(client: AdminClient): Promise<Download[]> {
  return (await client.call<DownloadQueue>('GET', 'downloads')).downloads.filter(
    ({ state }) => state !== 'done',
  );
}

async function named(client: AdminClient, names: string[]): Promise<Download[]> {
  const downloads = await unfinished(client);
  return names.map((key) => {
    const undated = downloads.filter(({ name }) => seriesOf(name) === key);
    const found = downloads.find(({ id, name }) => [id, name, `${name}.zim`].includes(key)) ?? undated[0];
    if (undated.length > 1 && found?.name !== key)
      throw new Error(`Say which: ${undated.map(({ name }) => name).join(', ')}.`);
    if (!found) throw new Error(`${key} is not in the queue.`);
    return found;
  });
}

export async function wait(client: AdminClient): Promise<void> {
  const moving = (await unfinished(client)).filter(({ state }) => state === 'queued' || state === 'running');
  await showDownloads(client, await waitFor(client, moving));
}

async function change(
  client: AdminClient,
  names: string[],
  method: string,
  action: string,
  body?: object,
): Promise<void> {
  const changed: Download[] = [];
  for (const { id } of await named(client, names))
    changed.push(await client.call(method, `downloads/${id}${action}`, body));
  await showDownloads(client, changed);
}

export const pause = (client: AdminClient, names: string[]): Promise<void> =>
  change(client, names, 'POST', '/pause');

export const resume = (client: AdminClient, names: string[]): Promise<void> =>
  change(client, names, 'POST', '/resume');

export const prioritise = (client: AdminClient, priority: string, names: string[]): Promise<void> =>
  change(client, names, 'PATCH', '', { priority });

export async function cancel(client: AdminClient, names: string[]): Promise<void> {
  for (const { id } of await named(client, names)) await client.call('DELETE', `downloads/${id}`);
}
