import { Injectable, type OnModuleInit } from '@nestjs/common';
import { LayerAccess, SidecarErasers } from '@postil/server/layers';
import { Database, Settings, type Transaction } from '@postil/server/platform';
import { UpdateWorkers } from '../updates/update-workers';
import { LogReader } from './log-reader';
import { LogWriter } from './log-writer';
import { malformedUpdate, updateTooLarge } from './write-errors';

/** The log, for other features and in any role. Reads check no permission: the caller does. */
@Injectable()
export class SidecarLog implements OnModuleInit {
  constructor(
    private readonly reader: LogReader,
    private readonly writer: LogWriter,
    private readonly workers: UpdateWorkers,
    private readonly access: LayerAccess,
    private readonly erasers: SidecarErasers,
    private readonly database: Database,
    private readonly settings: Settings,
  ) {}

  onModuleInit(): void {
    this.erasers.register((transaction, layerId, sidecar) => this.erase(transaction, layerId, sidecar));
  }

  readSidecar(layerId: string, sidecar: string): Promise<Uint8Array[]> {
    return this.reader.sidecar(layerId, sidecar);
  }

  /** Those that hold anything, the oldest first. */
  async sidecarsOf(layerId: string): Promise<string[]> {
    const { rows } = await this.database.pool.query<{ sidecar: string }>(
      'SELECT sidecar FROM sidecar_updates WHERE layer_id = $1 GROUP BY sidecar ORDER BY min(seq)',
      [layerId],
    );
    return rows.map(({ sidecar }) => sidecar);
  }

  /** How many more bytes a user may add to their own sidecar in a layer, or in one that has yet to be made. */
  async roomFor(userId: string, layerId?: string): Promise<number> {
    const { rows } = await this.database.pool.query<{ everywhere: string | null; here: string | null }>(
      `SELECT sum(bytes) AS everywhere, sum(bytes) FILTER (WHERE layer_id = $2 AND sidecar = $1) AS here
       FROM sidecar_usage WHERE user_id = $1`,
      [userId, layerId],
    );
    const { storageBytesPerUser, sidecarBytes } = this.settings.limits;
    return Math.min(storageBytesPerUser - Number(rows[0]!.everywhere), sidecarBytes - Number(rows[0]!.here));
  }

  /** As if the user had sent it on a socket: checked, committed and fanned out, or else a `DomainError`. */
  async append(userId: string, layerId: string, sidecar: string, update: Uint8Array): Promise<void> {
    const { messageBytes } = this.settings.limits;
    if (update.length > messageBytes) throw updateTooLarge(messageBytes);
    await this.access.requireWriter(userId, layerId, sidecar);
    const held = await this.workers.inspect(userId, update);
    if (!held) throw malformedUpdate();
    const deletes = held.deleted.size > 0;
    if (held.inserted.size === 0 && !deletes) return;
    const epoch = await this.database.epoch();
    await this.writer.append({ epoch, layerId, sidecar, userId, update, deletes, origin: 0 });
  }

  private async erase(transaction: Transaction, layerId: string, sidecar?: string): Promise<void> {
    // Takes the log's lock, so that an append either commits first and is erased, or sees the removal.
    await transaction.$executeRaw`
      INSERT INTO layer_logs (layer_id) VALUES (${layerId})
      ON CONFLICT (layer_id) DO UPDATE SET head = layer_logs.head`;
    await transaction.sidecarUpdate.deleteMany({ where: { layerId, sidecar } });
    await transaction.sidecarUsage.deleteMany({ where: { layerId, sidecar } });
  }
}
