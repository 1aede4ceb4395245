import { Injectable } from '@nestjs/common';
import { type Annotation, type AnnotationDraft, Sidecar } from '@postil/annotations';
import { LayerAccess } from '@postil/server/layers';
import { SidecarLog } from '@postil/server/sync';
import * as Y from 'yjs';
import { EditPool } from './edit-pool';
import type { Edit } from './edit-tasks';

/** Reads and edits a sidecar on a user's behalf, as one more of their devices would. */
@Injectable()
export class StoredAnnotations {
  constructor(
    private readonly log: SidecarLog,
    private readonly access: LayerAccess,
    private readonly pool: EditPool,
  ) {}

  /** One in the bin too. */
  async read(userId: string, layerId: string, sidecar: string, id: string): Promise<Annotation | undefined> {
    await this.access.require(userId, layerId, 'layer:read');
    return this.pool.inTurn({ id: userId }, async (run) =>
      run('readNote', [await this.log.readSidecar(layerId, sidecar), id]),
    );
  }

  async requireWriter(userId: string, layerId: string, sidecar: string): Promise<void> {
    await this.access.requireWriter(userId, layerId, sidecar);
  }

  /** A note under a fresh id depends on nothing in the sidecar, so that is not read. */
  add(userId: string, layerId: string, id: string, draft: AnnotationDraft): Promise<void> {
    const sidecar = new Sidecar();
    sidecar.add(draft, id);
    return this.log.append(userId, layerId, userId, Y.encodeStateAsUpdate(sidecar.doc));
  }

  async edit(userId: string, layerId: string, sidecar: string, edit: Edit): Promise<void> {
    await this.requireWriter(userId, layerId, sidecar);
    await this.pool.inTurn({ id: userId }, async (run) => {
      const update = await run('editNote', [await this.log.readSidecar(layerId, sidecar), edit]);
      if (update) await this.log.append(userId, layerId, sidecar, update);
    });
  }
}
