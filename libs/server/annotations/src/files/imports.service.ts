import { setTimeout as pause } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import type { ImportReport } from '@postil/api-schema';
import { LayersService } from '@postil/server/layers';
import { Database, DomainError } from '@postil/server/platform';
import { SidecarLog } from '@postil/server/sync';
import pLimit from 'p-limit';
import { ClipsService } from '../clips/clips.service';
import { FileThreads } from './file-threads';
import { StoredLayers } from './stored-layers';

export interface ImportRequest {
  userId: string;
  work: string;
  layerId?: string;
  /** An edition of the work, if the server has one. */
  archivePath?: string;
  bytes: Uint8Array;
}

/** Each holds a pooled connection for its lock, and needs another to do its work. */
const IMPORTS_AT_ONCE = 2;
const LOCK_RETRY_MS = 100;

@Injectable()
export class ImportsService {
  private readonly inTurn = pLimit(IMPORTS_AT_ONCE);

  constructor(
    private readonly database: Database,
    private readonly layers: LayersService,
    private readonly stored: StoredLayers,
    private readonly log: SidecarLog,
    private readonly clips: ClipsService,
    private readonly threads: FileThreads,
  ) {}

  async import({ userId, work, layerId, archivePath, bytes }: ImportRequest): Promise<ImportReport> {
    const known = layerId
      ? await this.stored.named(userId, layerId, work, 'layer:write')
      : await this.layers.findPrivate(userId, work);
    if (known) await this.clips.requireWriter(userId, known.id);

    return this.alone(known?.kind === 'group' ? known.id : `${userId}/${work}`, async () => {
      // A private layer is made only once there is something to put in it.
      const found = known ?? (await this.layers.findPrivate(userId, work));
      const layer = found
        ? await this.stored.read(userId, found)
        : { id: '', title: '', hidden: [], sidecars: [] };
      const result = await this.threads.readImport({ bytes, work, layer, sidecar: userId, archivePath });
      if ('refusal' in result) throw new DomainError(result.refusal.kind, result.refusal.message);
      if (!result.update && result.clips.length === 0) return result.report;

      const { id } = found ?? (await this.layers.privateLayer(userId, work));
      // Audio first, so that no note is without it. If the notes are then refused, the sweep takes it.
      await this.clips.save(userId, id, result.clips);
      if (result.update) await this.log.append(userId, id, userId, result.update);
      return result.report;
    });
  }

  /** Across processes, so that the second of two imports of one file sees what the first added. */
  private alone<T>(layerKey: string, work: () => Promise<T>): Promise<T> {
    return this.inTurn(async () => {
      const client = await this.database.pool.connect();
      try {
        const lock = `SELECT WHERE pg_try_advisory_lock(hashtext('imports'), hashtext($1))`;
        while (!(await client.query(lock, [layerKey])).rowCount) await pause(LOCK_RETRY_MS);
        return await work();
      } finally {
        await client.query('SELECT pg_advisory_unlock_all()').then(
          () => client.release(),
          () => client.release(true),
        );
      }
    });
  }
}
