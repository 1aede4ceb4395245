import { setTimeout as pause } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import type { ImportReport } from '@postil/api-schema';
import type { Requester } from '@postil/heavy-work';
import { LayersService } from '@postil/server/layers';
import { Database, Settings } from '@postil/server/platform';
import { SidecarLog } from '@postil/server/sync';
import { ClipsService } from '../clips/clips.service';
import type { Imported } from './file-tasks';
import { FilePool } from './file-pool';
import { StoredLayers } from './stored-layers';

export interface ImportRequest {
  work: string;
  layerId?: string;
  /** An edition of the work, if the server has one. */
  archivePath?: string;
  /** Of the file. */
  path: string;
}

const LOCK_RETRY_MS = 100;

@Injectable()
export class ImportsService {
  constructor(
    private readonly database: Database,
    private readonly layers: LayersService,
    private readonly stored: StoredLayers,
    private readonly log: SidecarLog,
    private readonly clips: ClipsService,
    private readonly pool: FilePool,
    private readonly settings: Settings,
  ) {}

  async import(
    requester: Requester,
    { work, layerId, archivePath, path }: ImportRequest,
  ): Promise<ImportReport> {
    const userId = requester.id;
    const known = layerId
      ? await this.stored.named(userId, layerId, work, 'layer:write')
      : await this.layers.findPrivate(userId, work);
    if (known) await this.clips.requireWriter(userId, known.id);

    const layerKey = known?.kind === 'group' ? known.id : `${userId}/${work}`;
    return this.pool.inTurn(requester, (run) =>
      this.alone(layerKey, requester.signal, async () => {
        const found = known ?? (await this.layers.findPrivate(userId, work));
        const layer = found ? await this.stored.outline(found) : undefined;
        const { messageBytes } = this.settings.limits;
        const limits = { messageBytes, roomBytes: await this.log.roomFor(userId, layer?.id) };
        const imported: Imported[] = [];
        const report = await run('readImport', [
          { path, work, layer, sidecar: userId, archivePath, limits },
          this.stored.loader(userId, 'all'),
          (piece) => void imported.push(piece),
        ]);
        // A private layer is made only once there is something to put in it.
        if (imported.length > 0)
          await this.store(userId, (found ?? (await this.layers.privateLayer(userId, work))).id, imported);
        return report;
      }),
    );
  }

  /** This goes on if the caller hangs up. Should the server stop, the same import adds what is missing. */
  private async store(userId: string, layerId: string, imported: Imported[]): Promise<void> {
    // Audio first, so that no note is without it. If the notes are then refused, the sweep takes it.
    await this.clips.save(
      userId,
      layerId,
      imported.flatMap((piece) => ('clip' in piece ? piece.clip : [])),
    );
    for (const piece of imported)
      if ('update' in piece) await this.log.append(userId, layerId, userId, piece.update);
  }

  /** Across processes, so that the second of two imports of one file sees what the first added. */
  private async alone<T>(
    layerKey: string,
    signal: AbortSignal | undefined,
    work: () => Promise<T>,
  ): Promise<T> {
    const client = await this.database.pool.connect();
    try {
      const lock = `SELECT WHERE pg_try_advisory_lock(hashtext('imports'), hashtext($1))`;
      while (!(await client.query(lock, [layerKey])).rowCount) {
        signal?.throwIfAborted();
        await pause(LOCK_RETRY_MS);
      }
      return await work();
    } finally {
      await client.query('SELECT pg_advisory_unlock_all()').then(
        () => client.release(),
        () => client.release(true),
      );
    }
  }
}
