import { Injectable } from '@nestjs/common';
import type { Role } from '@postil/api-schema';
import { Database, DomainError, type LayerPermission, type Transaction } from '@postil/server/platform';
import { refusal, writeRefusal, type Standing } from './policy';

/** Everyone's place in one layer. */
export interface LayerStandings extends Omit<Standing, 'role'> {
  /** Present members only. */
  roles: Map<string, Role>;
  revision: number;
}

interface StandingsRow extends Omit<LayerStandings, 'roles'> {
  id: string;
  roles: Record<string, Role> | null;
}

export const noSuchLayer = (): DomainError =>
  new DomainError('not-found', 'This group does not exist, or was deleted.');

/** An id comes from a URL, and PostgreSQL refuses to compare text that holds NUL. */
const storable = (id: string): string => id.replaceAll('\0', '?');

function permitted(role: Role | undefined, permission: LayerPermission): Role {
  const refused = refusal(role, permission);
  if (refused || !role) throw new DomainError('forbidden', refused ?? '');
  return role;
}

/** Reads the facts that the policy needs. Nothing is cached, so a change holds from its commit. */
@Injectable()
export class LayerAccess {
  constructor(private readonly database: Database) {}

  /** The user's role, if it carries the permission. */
  async require(
    userId: string,
    layerId: string,
    permission: LayerPermission,
    tx: Transaction = this.database.prisma,
  ): Promise<Role> {
    const [layer] = await tx.$queryRaw<{ role: Role | null }[]>`
      SELECT m.role::text FROM layers l
      LEFT JOIN memberships m ON m.layer_id = l.id AND m.user_id = ${userId} AND m.left_at IS NULL
      WHERE l.id = ${storable(layerId)}`;
    if (!layer) throw noSuchLayer();
    return permitted(layer.role ?? undefined, permission);
  }

  async standing(userId: string, layerId: string): Promise<Standing> {
    const layer = (await this.standings([layerId])).get(layerId);
    if (!layer) throw noSuchLayer();
    const { roles, sidecars, removedSidecars } = layer;
    return { role: permitted(roles.get(userId), 'layer:read'), sidecars, removedSidecars };
  }

  async requireWriter(userId: string, layerId: string, sidecar: string): Promise<void> {
    const refused = writeRefusal(userId, await this.standing(userId, layerId), sidecar);
    if (refused) throw new DomainError('forbidden', refused);
  }

  /** In one query and one snapshot. A deleted layer is left out. */
  async standings(layerIds: Iterable<string>): Promise<Map<string, LayerStandings>> {
    const { rows } = await this.database.pool.query<StandingsRow>(
      `SELECT id, revision,
         (SELECT json_object_agg(user_id, role) FROM memberships WHERE layer_id = l.id AND left_at IS NULL) AS roles,
         ARRAY(SELECT user_id FROM memberships WHERE layer_id = l.id) AS sidecars,
         ARRAY(SELECT sidecar FROM removed_sidecars WHERE layer_id = l.id) AS "removedSidecars"
       FROM layers l WHERE id = ANY($1)`,
      [[...layerIds].map(storable)],
    );
    return new Map(
      rows.map(({ id, roles, ...rest }) => [id, { ...rest, roles: new Map(Object.entries(roles ?? {})) }]),
    );
  }

  /** Cheap enough to poll: standings need reading again only where the revision moved. */
  async revisions(layerIds: Iterable<string>): Promise<Map<string, number>> {
    const { rows } = await this.database.pool.query<{ id: string; revision: number }>(
      'SELECT id, revision FROM layers WHERE id = ANY($1)',
      [[...layerIds].map(storable)],
    );
    return new Map(rows.map(({ id, revision }) => [id, revision]));
  }
}
