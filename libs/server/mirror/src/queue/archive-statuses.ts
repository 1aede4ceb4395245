import { Injectable } from '@nestjs/common';
import type { Presence } from '@postil/api-schema';
import { LibraryService } from '@postil/server/library';
import { Database } from '@postil/server/platform';
import { withoutCopyMark } from '@postil/zim';
import { isUrl } from '@postil/zim/node';

/** Names that differ only by case are one file on a FAT stick or a Mac. */
export const claimOf = (name: string): string => withoutCopyMark(name).toLowerCase();

export const alreadyHere = (name: string): string => `The library has this archive already, as ${name}.`;

/** Some old archives all have this. */
const NO_UUID = /^[0-]*$/;

/** Tells whether an archive is in the library, on its way, or new. */
@Injectable()
export class ArchiveStatuses {
  constructor(
    private readonly database: Database,
    private readonly library: LibraryService,
  ) {}

  /** The name under which the library has this very file, whatever it is called now. */
  async twinOf({ id, sizeBytes }: { id: string; sizeBytes: number }): Promise<string | undefined> {
    if (NO_UUID.test(id)) return undefined;
    return (await this.library.all()).find(
      ({ summary, location }) => summary.id === id && summary.sizeBytes === sizeBytes && !isUrl(location),
    )?.summary.name;
  }

  /** An archive that is only read from another server counts as new, and so does one whose download failed. */
  async snapshot(): Promise<(archive: { name: string; id?: string }) => Presence> {
    // The queue first: an archive enters the library before it leaves the queue.
    const rows = await this.database.prisma.download.findMany({
      where: { claim: { not: null }, state: { not: 'failed' } },
      select: { claim: true },
    });
    const queued = new Set(rows.map(({ claim }) => claim));
    const local = (await this.library.all()).filter(({ location }) => !isUrl(location));
    const names = new Set(local.map(({ summary }) => claimOf(summary.name)));
    const ids = new Set(local.map(({ summary }) => summary.id).filter((id) => !NO_UUID.test(id)));
    return ({ name, id = '' }) =>
      names.has(claimOf(name)) || ids.has(id) ? 'present' : queued.has(claimOf(name)) ? 'queued' : 'new';
  }
}
