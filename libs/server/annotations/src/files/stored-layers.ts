import { Injectable } from '@nestjs/common';
import { LayerAccess, noSuchLayer } from '@postil/server/layers';
import { Database, DomainError, type LayerPermission, readWorkNames } from '@postil/server/platform';
import { asKey, CommonsHistory, Projector, SidecarLog } from '@postil/server/sync';
import { COMMONS } from '@postil/sync-protocol';
import type { OwnSidecars } from './file-tasks';
import type { Authorship } from './group-notes';
import type { FoundNote } from './import-into';

export interface StoredLayer {
  id: string;
  title: string;
  work: string;
  kind: string;
}

const OUTLINE = { id: true, title: true, work: true, kind: true } as const;

@Injectable()
export class StoredLayers {
  constructor(
    private readonly database: Database,
    private readonly access: LayerAccess,
    private readonly log: SidecarLog,
    private readonly history: CommonsHistory,
    private readonly projector: Projector,
  ) {}

  /** The layer that a request names, which must be on the request's work. With no name, the user's own, if it exists. */
  async find(
    userId: string,
    layerId: string | undefined,
    work: string,
    permission: LayerPermission,
  ): Promise<StoredLayer | undefined> {
    const layers = this.database.prisma.layer;
    if (!layerId)
      return (await layers.findFirst({ where: { privateTo: userId, work }, select: OUTLINE })) ?? undefined;
    await this.access.require(userId, layerId, permission);
    const layer = await layers.findUnique({ where: { id: layerId }, select: OUTLINE });
    if (!layer) throw noSuchLayer();
    if (layer.work !== work && !(await this.namesOf(work)).includes(layer.work))
      throw new DomainError('not-found', `This layer is about ${layer.work}, not ${work}.`);
    return layer;
  }

  async namesOf(work: string): Promise<string[]> {
    return (await readWorkNames(this.database.prisma)).all(work);
  }

  /** The user's own layers under the names that a work had before it was joined, if they wrote in them. */
  async formerlyPrivate(userId: string, work: string): Promise<StoredLayer[]> {
    const [, ...formers] = await this.namesOf(work);
    if (formers.length === 0) return [];
    return this.database.prisma.layer.findMany({
      where: { privateTo: userId, work: { in: formers }, log: { head: { gt: 0 } } },
      select: OUTLINE,
    });
  }

  /** The ids of the notes that moderators removed for good. */
  async removedFrom(layerId: string): Promise<string[]> {
    const rows = await this.database.prisma.hiddenAnnotation.findMany({ where: { layerId, removed: true } });
    return rows.map(({ annotationId }) => annotationId);
  }

  /** The notes that were first written to a file under these ids, less one sidecar's. The bin is included. */
  withOrigins(layerId: string, origins: string[], except: string): Promise<FoundNote[]> {
    return this.lookUp<FoundNote>(
      layerId,
      origins,
      (found) =>
        `SELECT sidecar, annotation, (SELECT username FROM users WHERE id = sidecar) AS author FROM ${found} WHERE sidecar <> $4`,
      except,
    );
  }

  /** How many bytes those notes take, and whether this sidecar has any of them. */
  async measure(
    layerId: string,
    origins: string[],
    sidecar: string,
  ): Promise<{ bytes: number; hasOwn: boolean }> {
    const [sums] = await this.lookUp<{ bytes: number; hasOwn: boolean }>(
      layerId,
      origins,
      (found) =>
        `SELECT coalesce(sum(octet_length(annotation)), 0)::float8 AS bytes, coalesce(bool_or(sidecar = $4), false) AS "hasOwn" FROM ${found}`,
      sidecar,
    );
    return sums!;
  }

  /** The commons comes with what is needed to pick out this person's part, whether or not they are still a member. */
  async ownSidecars(userId: string, layerId: string): Promise<OwnSidecars> {
    const own = await this.log.readSidecar(layerId, userId);
    const updates = await this.log.readSidecar(layerId, COMMONS);
    // After the log, so that it covers all that was read.
    return {
      own,
      commons:
        updates.length > 0 ? { updates, authorship: await this.authorship(userId, layerId) } : undefined,
    };
  }

  private lookUp<Row>(
    layerId: string,
    origins: string[],
    select: (found: string) => string,
    sidecar: string,
  ): Promise<Row[]> {
    return this.projector.read(layerId, async ({ schema, epoch }) => {
      const found = `unnest($3::text[]) wanted CROSS JOIN LATERAL (
        SELECT sidecar, annotation FROM ${schema}.notes WHERE (origin, layer_id) = (wanted, $1) OFFSET 0
      ) n`;
      const { rows } = await this.database.pool.query<{ found: Row[] | null }>(
        `SELECT (SELECT json_agg(r) FROM (${select(found)}) r) AS found FROM ${schema}.layers WHERE id = $1 AND epoch = $2`,
        [layerId, epoch, origins.map(asKey), sidecar],
      );
      return rows[0] && (rows[0].found ?? []);
    });
  }

  private async authorship(userId: string, id: string): Promise<Authorship> {
    const senders = await this.history.senders(id, userId);
    const layer = await this.database.prisma.layer.findUnique({
      where: { id },
      include: {
        memberships: { include: { user: { select: { id: true, username: true } } } },
        hidden: { where: { sidecar: COMMONS } },
      },
    });
    const { memberships = [], hidden = [] } = layer ?? {};
    const only = {
      userId,
      hasLeft: !memberships.some((member) => member.userId === userId && !member.leftAt),
      hidden: hidden.map(({ annotationId }) => annotationId),
    };
    const people = memberships.map(({ user }) => user);
    return { senders, people, only };
  }
}
