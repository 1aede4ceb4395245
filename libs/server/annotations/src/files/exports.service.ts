import { createReadStream } from 'node:fs';
import { Injectable } from '@nestjs/common';
import type { ExportQuery, FormatQuery } from '@postil/api-schema';
import { type Requester, Turns } from '@postil/heavy-work';
import { Database, readWorkNames, Spool } from '@postil/server/platform';
import { embedClips, type Format } from '@postil/sidecar-files';
import { ClipsService } from '../clips/clips.service';
import { FilePool } from './file-pool';
import type { AccountExport } from './file-tasks';
import { LayerExporter } from './layer-exporter';
import { type PlacedClip, spoolExport } from './spooled-export';
import { StoredLayers } from './stored-layers';
import type { FoundWork } from './works';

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
    private readonly exporter: LayerExporter,
    private readonly stored: StoredLayers,
    private readonly clips: ClipsService,
    private readonly pool: FilePool,
    private readonly spool: Spool,
  ) {}

  async ofLayer(
    requester: Requester,
    { work, ...edition }: FoundWork,
    { layer: layerId, format, timeZone }: ExportQuery,
    send: FileSender,
  ): Promise<void> {
    const layer = await this.stored.find(requester.id, layerId, work, 'layer:read');
    const label = `${layer?.title ?? 'My notes'} (${work})`;
    const file = { name: `${work}-notes`, format };
    const earlier = layerId ? [] : await this.stored.formerlyPrivate(requester.id, work);
    if (earlier.length > 0) {
      const { id } = requester;
      const user = await this.database.prisma.user.findUniqueOrThrow({
        where: { id },
        select: { id: true, username: true },
      });
      const layers = [...earlier, ...(layer ? [layer] : [])].map(({ id, title }) => ({ id, title }));
      return this.deliverOwn(requester, file, send, {
        format,
        timeZone,
        user,
        layers,
        label,
        asOneLayer: true,
      });
    }
    await this.deliver(requester, file, send, async (path) =>
      layer
        ? this.exporter.write(
            requester,
            {
              layer: { id: layer.id, title: layer.title },
              format,
              label,
              timeZone,
              work: layer.work,
              ...edition,
            },
            path,
          )
        : spoolExport(
            (await import('@postil/sidecar-files/exports')).exportPieces(format, [], { label }),
            path,
          ),
    );
  }

  /** What someone wrote in a group stays theirs after they leave. */
  async ofAccount(requester: Requester, { format, timeZone }: FormatQuery, send: FileSender): Promise<void> {
    const { id } = requester;
    const { username, createdAt, memberships } = await this.database.prisma.user.findUniqueOrThrow({
      where: { id },
      select: {
        username: true,
        createdAt: true,
        memberships: { include: { layer: true }, orderBy: { layerId: 'asc' } },
      },
    });
    const layers = memberships.map(({ layer: { id, title } }) => ({ id, title }));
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
    const task = {
      format,
      timeZone,
      user: { id, username },
      layers,
      about,
      label: `All notes of ${username}`,
    };
    await this.deliverOwn(requester, { name: `postil-${username}`, format }, send, task);
  }

  private async deliverOwn(
    requester: Requester,
    file: Omit<ExportedFile, 'content'>,
    send: FileSender,
    task: Omit<AccountExport, 'joinedWorks'>,
  ): Promise<void> {
    const { joined } = await readWorkNames(this.database.prisma);
    return this.deliver(requester, file, send, (path) =>
      this.pool.run(requester, 'exportAccount', [
        { ...task, joinedWorks: joined },
        path,
        (layerId) => this.stored.ownSidecars(requester.id, layerId),
      ]),
    );
  }

  private deliver(
    requester: Requester,
    file: Omit<ExportedFile, 'content'>,
    send: FileSender,
    write: (path: string) => Promise<PlacedClip[]>,
  ): Promise<void> {
    return this.replies.run(requester, () =>
      this.spool.use(async (path) => send({ ...file, content: this.withClips(path, await write(path)) })),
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
