import { Injectable } from '@nestjs/common';
import type { Annotation } from '@postil/annotations';
import { LayerAccess } from '@postil/server/layers';
import { DomainError } from '@postil/server/platform';
import { SidecarLog } from '@postil/server/sync';
import type { Edit } from './files/file-tasks';
import { FilePool } from './files/file-pool';

/** Reads and edits a sidecar on a user's behalf, as one more of their devices would. */
@Injectable()
export class StoredAnnotations {
  constructor(
    private readonly log: SidecarLog,
    private readonly access: LayerAccess,
    private readonly pool: FilePool,
  ) {}

  /** Those in the bin too. */
  async read(userId: string, layerId: string, sidecar: string): Promise<Annotation[]> {
    await this.access.require(userId, layerId, 'layer:read');
    return this.pool.inTurn({ id: userId }, async (run) =>
      run('readSidecar', [await this.log.readSidecar(layerId, sidecar)]),
    );
  }

  async requireWriter(userId: string, layerId: string, sidecar: string): Promise<void> {
    await this.access.requireWriter(userId, layerId, sidecar);
  }

  async edit(userId: string, layerId: string, sidecar: string, edit: Edit): Promise<Annotation> {
    await this.requireWriter(userId, layerId, sidecar);
    return this.pool.inTurn({ id: userId }, async (run) => {
      const { update, annotation } = await run('editSidecar', [
        await this.log.readSidecar(layerId, sidecar),
        edit,
      ]);
      if (!annotation) throw new DomainError('not-found', 'There is no such annotation.');
      if (update) await this.log.append(userId, layerId, sidecar, update);
      return annotation;
    });
  }
}
