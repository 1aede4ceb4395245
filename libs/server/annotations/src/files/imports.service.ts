import { readFile as readBytes, stat } from 'node:fs/promises';
import { setTimeout as pause } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { Sidecar } from '@postil/annotations';
import type { ImportReport } from '@postil/api-schema';
import type { Requester } from '@postil/heavy-work';
import { LayersService } from '@postil/server/layers';
import { Database, Settings } from '@postil/server/platform';
import { SidecarLog } from '@postil/server/sync';
import { originsIn, readFile } from '@postil/sidecar-files';
import { ClipsService } from '../clips/clips.service';
import { FilePool } from './file-pool';
import type { ImportTask } from './file-tasks';
import { asDomainError, type Imported, type Importer, importInto } from './import-into';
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
/** Of a file, and of the notes that it meets. So little takes a few milliseconds, and starting a process hundreds. */
const SMALL_BYTES = 8192;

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
    const known = await this.stored.find(userId, layerId, work, 'layer:write');
    if (known) await this.clips.requireWriter(userId, known.id);
    const groupId = known?.kind === 'group' ? known.id : undefined;

    return this.pool.inTurn(requester, (run) =>
      this.alone(groupId ?? `${userId}/${work}`, requester.signal, async () => {
        const layer = known ?? (await this.stored.find(userId, undefined, work, 'layer:write'));
        const importer = await this.importer(userId, layer?.work ?? work, layer?.id);
        if (groupId) importer.removed = await this.stored.removedFrom(groupId);
        const earlier = layerId ? [] : await this.earlierLayers(userId, work);
        const updated = new Map<string, Imported[]>(earlier.map(({ id }) => [id, []]));
        const small = groupId
          ? await this.addFewNotes(importer, groupId, path).catch(asDomainError)
          : undefined;
        const imported = small?.imported ?? [];
        const report =
          small?.report ??
          (await run('readImport', [
            { ...importer, path, archivePath, earlier },
            async () => (layer ? this.log.readSidecar(layer.id, userId) : []),
            async (origins) => (groupId ? this.stored.withOrigins(groupId, origins, userId) : []),
            (piece, id) => void (id ? updated.get(id)! : imported).push(piece),
          ]));
        for (const [id, pieces] of updated) if (pieces.length > 0) await this.store(userId, id, pieces);
        // A private layer is made only once there is something to put in it.
        if (imported.length > 0)
          await this.store(userId, (layer ?? (await this.layers.privateLayer(userId, work))).id, imported);
        return report;
      }),
    );
  }

  private async importer(userId: string, work: string, layerId: string | undefined): Promise<Importer> {
    const { username } = await this.database.prisma.user.findUniqueOrThrow({
      where: { id: userId },
      select: { username: true },
    });
    const { messageBytes } = this.settings.limits;
    const limits = { messageBytes, roomBytes: await this.log.roomFor(userId, layerId) };
    return { work, names: await this.stored.namesOf(work), sidecar: userId, author: username, limits };
  }

  private async earlierLayers(userId: string, work: string): Promise<ImportTask['earlier']> {
    const layers = await this.stored.formerlyPrivate(userId, work);
    return Promise.all(
      layers.map(async ({ id, work }) => ({
        id,
        work,
        limits: (await this.importer(userId, work, id)).limits,
        updates: await this.log.readSidecar(id, userId),
      })),
    );
  }

  /** A small file that needs neither the archive nor the importer's document is read here. Any other gives undefined. */
  private async addFewNotes(
    importer: Importer,
    layerId: string,
    path: string,
  ): Promise<{ report: ImportReport; imported: Imported[] } | undefined> {
    if ((await stat(path)).size > SMALL_BYTES) return undefined;
    const contents = readFile(await readBytes(path), importer.work, [], () => importer.names);
    if (contents.items.some(({ draft: { target } }) => target.section && !target.quote)) return undefined;
    const origins = originsIn(contents);
    const { bytes, hasOwn } = await this.stored.measure(layerId, origins, importer.sidecar);
    if (hasOwn || bytes > SMALL_BYTES) return undefined;
    const found = bytes > 0 ? await this.stored.withOrigins(layerId, origins, importer.sidecar) : [];
    // New notes have keys of their own, so an update from an empty document adds them, as a new device's would.
    return importInto(new Sidecar(), contents, found, importer);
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
