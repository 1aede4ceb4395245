import { Injectable } from '@nestjs/common';
import type { ExportQuery } from '@postil/api-schema';
import { LayersService } from '@postil/server/layers';
import { Database, type Identity } from '@postil/server/platform';
import { embedClips, type Format } from '@postil/sidecar-files';
import { ClipsService } from '../clips/clips.service';
import type { ExportTask, StoredLayer } from './file-tasks';
import { FileThreads } from './file-threads';
import { StoredLayers } from './stored-layers';

export interface ExportedFile {
  /** With no ending. */
  name: string;
  format: Format;
  content: AsyncIterable<string>;
}

@Injectable()
export class ExportsService {
  constructor(
    private readonly database: Database,
    private readonly layers: LayersService,
    private readonly stored: StoredLayers,
    private readonly clips: ClipsService,
    private readonly threads: FileThreads,
  ) {}

  async ofLayer(
    userId: string,
    work: string,
    { layer: layerId, format }: ExportQuery,
  ): Promise<ExportedFile> {
    const layer = layerId
      ? await this.stored.named(userId, layerId, work, 'layer:read')
      : await this.layers.findPrivate(userId, work);
    const layers = layer ? [await this.stored.read(userId, layer)] : [];
    return this.write(`${work}-notes`, { format, layers, label: `${layer?.title ?? 'My notes'} (${work})` });
  }

  /** What someone wrote in a group stays theirs after they leave. */
  async ofAccount(caller: Identity, format: Format): Promise<ExportedFile> {
    const { id, username } = caller;
    const { createdAt, memberships } = await this.database.prisma.user.findUniqueOrThrow({
      where: { id },
      select: { createdAt: true, memberships: { include: { layer: true }, orderBy: { layerId: 'asc' } } },
    });
    const layers: StoredLayer[] = [];
    for (const { layerId } of memberships) layers.push(await this.stored.readOwn(caller, layerId));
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
    return this.write(`postil-${username}`, {
      format,
      layers,
      isAccount: true,
      about,
      label: `All notes of ${username}`,
    });
  }

  private async write(name: string, task: ExportTask): Promise<ExportedFile> {
    const pieces = await this.threads.writeExport(task);
    const content = embedClips(pieces, (hash, layerId) => this.clips.readWhole(layerId!, hash));
    return { name, format: task.format, content };
  }
}
