import { isAbsolute, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { Hours, type MirrorSettings, type MirrorSettingsChange } from '@postil/api-schema';
import { formatSize } from '@postil/planner';
import { type Actor, AuditLog, Database, DomainError, Jobs } from '@postil/server/platform';
import { bytesOf } from './refusals';

const DEFAULT_RESERVE_BYTES = 500e6;
/** Below this a server would hang up on us. It is also what `500` comes to when its unit was forgotten. */
const LEAST_BYTES_PER_SECOND = 1000;

function checkCap(given: string | number): number {
  const cap = bytesOf(typeof given === 'string' ? given.replace(/\s*\/\s*s$/i, '') : given);
  if (cap >= LEAST_BYTES_PER_SECOND) return cap;
  throw new DomainError('invalid', 'The speed limit must be at least 1 kB a second.');
}

function checkHours({ from, to, timeZone }: NonNullable<MirrorSettingsChange['hours']>): Hours {
  try {
    return { from, to, timeZone: new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone };
  } catch {
    throw new DomainError('invalid', `"${timeZone}" is not a time zone; write one such as Africa/Nairobi.`);
  }
}

function checkFolder(folder: string): string {
  if (isAbsolute(folder)) return resolve(folder);
  throw new DomainError('invalid', `Give the full path of "${folder}" on the server, such as /media.`);
}

/** For the audit log. An empty subject is a limit that was lifted. */
function* differences(
  before: MirrorSettings,
  after: MirrorSettings,
): Generator<[`mirror.${string}`, string]> {
  const { bytesPerSecond, hours, reserveBytes, watchedFolders } = after;
  if (bytesPerSecond !== before.bytesPerSecond)
    yield ['mirror.speed', bytesPerSecond ? `${formatSize(bytesPerSecond)}/s` : ''];
  if (!isDeepStrictEqual(hours, before.hours))
    yield ['mirror.hours', hours ? `${hours.from}-${hours.to} ${hours.timeZone}` : ''];
  if (reserveBytes !== before.reserveBytes) yield ['mirror.reserve', formatSize(reserveBytes)];
  for (const folder of watchedFolders)
    if (!before.watchedFolders.includes(folder)) yield ['mirror.watch', folder];
  for (const folder of before.watchedFolders)
    if (!watchedFolders.includes(folder)) yield ['mirror.unwatch', folder];
}

/** What an admin sets while the server runs. */
@Injectable()
export class MirrorSettingsService {
  constructor(
    private readonly database: Database,
    private readonly jobs: Jobs,
    private readonly audit: AuditLog,
  ) {}

  async get(): Promise<MirrorSettings> {
    const row = await this.database.prisma.mirrorState.findUnique({ where: { id: 1 } });
    return {
      bytesPerSecond: row?.bytesPerSecond ? Number(row.bytesPerSecond) : null,
      hours: Hours.safeParse(row?.hours).data ?? null,
      reserveBytes: Number(row?.reserveBytes ?? DEFAULT_RESERVE_BYTES),
      watchedFolders: row?.watchedFolders ?? [],
    };
  }

  async change(actor: Actor, change: MirrorSettingsChange): Promise<MirrorSettings> {
    const { bytesPerSecond, hours, reserveBytes, watchedFolders } = change;
    const before = await this.get();
    const data = {
      bytesPerSecond: bytesPerSecond
        ? checkCap(bytesPerSecond)
        : bytesPerSecond === undefined
          ? undefined
          : null,
      hours:
        hours === null
          ? {}
          : hours && checkHours({ ...hours, timeZone: hours.timeZone ?? before.hours?.timeZone }),
      reserveBytes: reserveBytes === undefined ? undefined : bytesOf(reserveBytes),
      watchedFolders: watchedFolders && [...new Set(watchedFolders.map(checkFolder))],
    };
    await this.database.prisma.mirrorState.upsert({
      where: { id: 1 },
      create: { id: 1, ...data },
      update: data,
    });
    const after = await this.get();
    for (const [action, subject] of differences(before, after))
      await this.audit.record(actor, action, subject);
    this.jobs.wake('mirror', 'fetch');
    if (watchedFolders) this.jobs.wake('mirror', 'watch');
    return after;
  }
}
