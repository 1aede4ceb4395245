import { Injectable } from '@nestjs/common';
import { LayerWork } from '@postil/api-schema';
import { KnownEditions, LibraryService } from '@postil/server/library';
import { DomainError } from '@postil/server/platform';

const UUID = /^([0-9a-f]{8})-?([0-9a-f]{4})-?([0-9a-f]{4})-?([0-9a-f]{4})-?([0-9a-f]{12})$/i;

const canonical = (uuid: string): string => uuid.replace(UUID, '$1-$2-$3-$4-$5').toLowerCase();

/** With the edition that the server reads, if it has one. */
export interface FoundWork {
  work: string;
  archivePath?: string;
  archive?: { title: string; date: string };
}

@Injectable()
export class Works {
  constructor(
    private readonly library: LibraryService,
    private readonly known: KnownEditions,
  ) {}

  /** The server need not hold a work, but it cannot tell the work of an archive that it never had. */
  async find(userId: string | undefined, zimId: string): Promise<FoundWork> {
    const isUuid = UUID.test(zimId);
    const key = isUuid ? canonical(zimId) : zimId;
    const found =
      (await this.library.for(userId).find(key)) ?? (isUuid ? await this.known.standIn(key) : undefined);
    if (found && (isUuid || this.library.workNames.same(found.summary.work, zimId)))
      return { work: found.summary.work, archivePath: found.location, archive: found.summary };
    if (isUuid) throw new DomainError('not-found', 'This server has no such archive; name its work instead.');
    const { data, error } = LayerWork.safeParse({ work: zimId });
    if (error) throw new DomainError('invalid', error.issues[0]!.message);
    return { work: this.library.workNames.current(data.work) };
  }
}
