import { resolve } from 'node:path';
import type { AuditPage, MirrorSettings, MirrorSettingsChange, Overview } from '@postil/api-schema';
import { type AdminClient, sizeText, withQuery } from './admin-client';

export interface SettingsOptions {
  speed?: string;
  hours?: string;
  timeZone?: string;
  reserve?: string;
  watch?: string[];
  unwatch?: string[];
}

export async function status(client: AdminClient): Promise<void> {
  const overview = await client.call<Overview>('GET', 'overview');
  const { disk, queue, health } = overview;
  await client.show(overview, [
    [
      'Disk',
      `${sizeText(disk.freeBytes)} free of ${sizeText(disk.totalBytes)}; the queue will take ${sizeText(disk.queuedBytes)}`,
    ],
    [
      'Library',
      `${overview.archives} archives, ${sizeText(disk.libraryBytes)}; ${overview.heldEditions} editions held`,
    ],
    [
      'Queue',
      Object.entries(queue)
        .map(([state, count]) => `${count} ${state}`)
        .join(', '),
    ],
    ...health.flatMap(({ problems }) => problems.map((problem) => ['Problem', problem])),
  ]);
}

function hoursOf({ hours, timeZone }: SettingsOptions): MirrorSettingsChange['hours'] {
  if (hours === undefined && timeZone) throw new Error('--time-zone goes with --hours.');
  if (hours === undefined || hours === 'any') return hours && null;
  const match = /^\s*(\d\d?)(?:[:.h](\d\d))?\s*[-–]\s*(\d\d?)(?:[:.h](\d\d))?\s*$/.exec(hours);
  if (!match) throw new Error(`"${hours}" is not a span of hours; write one such as 18:00-06:00, or "any".`);
  const timeAt = (i: number): string =>
    `${match[i]!.padStart(2, '0')}:${match[i + 1] ?? '00'}`.replace('24:00', '00:00');
  return { from: timeAt(1), to: timeAt(3), timeZone };
}

export async function settings(client: AdminClient, options: SettingsOptions): Promise<void> {
  const { speed, reserve, watch = [], unwatch = [] } = options;
  let current = await client.call<MirrorSettings>('GET', 'mirror');
  const dropped = unwatch.map((folder) => resolve(folder));
  const unknown = dropped.find((folder) => !current.watchedFolders.includes(folder));
  if (unknown) throw new Error(`${unknown} is not being watched.`);
  const folders = [...current.watchedFolders, ...watch].filter((folder) => !dropped.includes(folder));
  const change: MirrorSettingsChange = {
    bytesPerSecond: speed === 'any' ? null : speed,
    hours: hoursOf(options),
    reserveBytes: reserve,
    watchedFolders: watch.length + unwatch.length > 0 ? folders : undefined,
  };
  if (Object.values(change).some((value) => value !== undefined))
    current = await client.call('PATCH', 'mirror', change);
  const { bytesPerSecond, hours, reserveBytes, watchedFolders } = current;
  await client.show(current, [
    ['Speed', bytesPerSecond ? `${sizeText(bytesPerSecond)}/s` : 'any'],
    ['Hours', hours ? `${hours.from}-${hours.to} ${hours.timeZone}` : 'any'],
    ['Reserve', sizeText(reserveBytes)],
    ...watchedFolders.map((folder) => ['Watching', folder]),
  ]);
}

export async function log(
  client: AdminClient,
  words: string[],
  { count }: { count?: string },
): Promise<void> {
  const page = await client.call<AuditPage>('GET', withQuery('audit', { q: words.join(' '), limit: count }));
  await client.show(
    page,
    page.entries.map(({ at, actor, action, subject }) => [at, actor ?? '(Postil)', action, subject]),
  );
}
