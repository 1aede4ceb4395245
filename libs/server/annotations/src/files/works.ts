import { Injectable } from '@nestjs/common';
import { LayerWork } from '@postil/api-schema';
import { DomainError } from '@postil/server/platform';

const UUID = /^[0-9a-f]{8}(-?[0-9a-f]{4}){3}-?[0-9a-f]{12}$/i;

@Injectable()
export class Works {
  /** The server need not hold a work, but it cannot tell the work of an archive that it lacks. */
  async find(zimId: string): Promise<{ work: string; archivePath?: string }> {
    if (UUID.test(zimId))
      throw new DomainError('not-found', 'This server has no such archive; name its work instead.');
    const { data, error } = LayerWork.safeParse({ work: zimId });
    if (error) throw new DomainError('invalid', error.issues[0]!.message);
    return data;
  }
}
