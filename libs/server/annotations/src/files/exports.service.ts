import { createReadStream } from 'node:fs';
import { Injectable } from '@nestjs/common';
import type { ExportQuery } from '@postil/api-schema';
import { type Requester, Turns } from '@postil/heavy-work';
import { LayersService } from '@postil/server/layers';
import { Database, Spool } from '@postil/server/platform';
import { embedClips, type Format } from '@postil/sidecar-files';
import { COMMONS } from '@postil/sync-protocol';
import { ClipsService } from '../clips/clips.service';
import type { ExportTask, PlacedClip } from './file-tasks';
import { FilePool } from './file-pool';
import { StoredLayers } from './stored-layers';

export interface ExportedFile {
  /** With no ending. */
  name: string;
  format: Format;
  content: AsyncIterable<Buffer | string>;
}

/** The file lasts until this resolves. */
export type FileSender = (file: ExportedFile) => Promise<void>;

@Injectable()
export class ExportsService {
  /** An export has its place, and its room on the disk, until it has been read. */
  private readonly replies = new Turns({ atOnce: 32, atOnceEach: 2 });

  constructor(
    private readonly database: Database,
    private readonly layers: LayersService,
    private readonly stored: StoredLayers,
    private readonly clips: ClipsService,
    private readonly pool: FilePool,
    private readonly spool: Spool,
  ) {}

  async ofLayer(
    requester: Requester,
    work: string,
    { layer: layerId, format }: ExportQuery,
    send: FileSender,
  ): Promise<void> {
    const userId = requester.id;
    const layer = layerId
      ? await this.stored.named(userId, layerId, work, 'layer:read')
      : await this.layers.findPrivate(userId, work);
    const layers = layer ? [await this.stored.outline(layer)] : [];
    const label = `${layer?.title ?? 'My notes'} (${work})`;
    await this.write(requester, `${work}-notes`, { format, layers, label }, send);
  }

  /** What someone wrote in a group stays theirs after they leave. */
  async ofAccount(requester: Requester, format: Format, send: FileSender): Promise<void> {
    const { id } = requester;
    const { username, createdAt, memberships } = await this.database.prisma.user.findUniqueOrThrow({
      where: { id },
      select: {
        username: true,
        createdAt: true,
        memberships: { include: { layer: true }, orderBy: { layerId: 'asc' } },
      },
    });
    const sidecars = [{ id, author: username }, { id: COMMONS }];
    const layers = memberships.map(({ layer: { id, title } }) => ({ id, title, hidden: [], sidecars }));
    const about = {
      account: { id, username, created: createdAt.toISOString() },
      layers: memberships.map(({ layer: { id, work, title, kind }, role, leftAt }) => ({
        id,
        work,
        title,
        kind,
        role,
        left: leftAt?.toISOString(),
      })),
    };
    const label = `All notes of ${username}`;
    await this.write(
      requester,
      `postil-${username}`,
      { format, layers, isAccount: true, about, label },
      send,
    );
  }

  private write(requester: Requester, name: string, task: ExportTask, send: FileSender): Promise<void> {
    const load = this.stored.loader(requester.id, task.isAccount ? 'own' : 'all');
    return this.replies.run(requester, () =>
      this.spool.use(async (path) => {
        const clips = await this.pool.run(requester, 'writeExport', [task, path, load]);
        await send({ name, format: task.format, content: this.withClips(path, clips) });
      }),
    );
  }

  private async *withClips(path: string, clips: PlacedClip[]): AsyncGenerator<Buffer | string> {
    let start = 0;
    for (const clip of clips) {
      yield* createReadStream(path, { start, end: clip.at - 1 });
      yield* embedClips([clip], (hash, layerId) => this.clips.readWhole(layerId!, hash));
      start = clip.at;
    }
    yield* createReadStream(path, { start });
  }
}
