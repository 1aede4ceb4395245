import { Injectable } from '@nestjs/common';
import type { NoteFilters, Role } from '@postil/api-schema';
import { Turns } from '@postil/heavy-work';
import { findUser } from '@postil/server/accounts';
import { LayerAccess, refusal } from '@postil/server/layers';
import { Database, DomainError, readWorkNames } from '@postil/server/platform';
import { Projector } from '@postil/server/sync';
import type pg from 'pg';
import { markOf } from './cursor';
import { NoteRows, type ReadLayer } from './note-rows';

export interface Reading {
  rows: NoteRows;
  /** In the order of their ids. One that was never written in is left out. */
  layers: ReadLayer[];
  /** With the author's id in place of their name. */
  filters: NoteFilters;
}

type Scope = NoteFilters & { onlyGroups?: boolean };

interface Standing extends Omit<ReadLayer, 'seesHidden' | 'mark'> {
  role: Role;
  epoch: string | null;
  isCurrent: boolean;
}

/** Opens the index for one person: every layer of theirs, up to date, in one snapshot. */
@Injectable()
export class NoteReader {
  /** Each holds one of the connections that the log needs too. */
  private readonly turns = new Turns({ atOnce: 3, waitingEach: 200 });

  constructor(
    private readonly database: Database,
    private readonly access: LayerAccess,
    private readonly projector: Projector,
  ) {}

  async read<T>(userId: string, given: Scope, work: (reading: Reading) => Promise<T>): Promise<T> {
    if (given.layer) await this.access.require(userId, given.layer, 'layer:read');
    // An unknown name finds nothing, as does a stranger's, so this tells nobody who has an account.
    const author = given.author
      ? ((await findUser(this.database.prisma, given.author))?.id ?? '-')
      : undefined;
    const filters = { ...given, author };
    const works = given.work ? (await readWorkNames(this.database.prisma)).all(given.work) : null;
    const { result } = await this.projector.inSchema(async (schema) => {
      const standings = (client: pg.Pool | pg.ClientBase): Promise<Standing[]> =>
        standingsOf(client, schema, userId, filters, works);
      const wanted = await standings(this.database.pool);
      for (const { id, isCurrent } of wanted) if (!isCurrent) await this.catchUp(id);
      return this.turns.run({ id: userId }, () =>
        this.database.transaction(async (client) => {
          await client.query(
            'SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY; SET LOCAL jit = off',
          );
          const ids = new Set(wanted.map(({ id }) => id));
          const now = (await standings(client)).filter(({ id }) => ids.has(id));
          if (now.some(({ epoch }) => epoch === null)) return undefined;
          const layers = now.map(({ role, epoch, ...layer }) => {
            const seesHidden = !refusal(role, 'layer:moderate');
            return { ...layer, seesHidden, mark: markOf(userId, layer.id, epoch, seesHidden) };
          });
          return { result: await work({ rows: new NoteRows(client, schema, userId), layers, filters }) };
        }),
      );
    });
    return result;
  }

  /** A layer that has just been deleted has nothing to list. */
  private async catchUp(layerId: string): Promise<void> {
    try {
      await this.projector.read(layerId, () => Promise.resolve(true));
    } catch (error) {
      if (!(error instanceof DomainError && error.kind === 'not-found')) throw error;
    }
  }
}

async function standingsOf(
  client: pg.Pool | pg.ClientBase,
  schema: string,
  userId: string,
  { layer, onlyGroups = false }: Scope,
  works: string[] | null,
): Promise<Standing[]> {
  const { rows } = await client.query<Standing>(
    `SELECT l.id, l.title, l.work, m.role, i.epoch, i.version::float8 AS head,
       (i.seq >= log.head AND i.revision >= l.revision) IS true AS "isCurrent",
       (extract(epoch FROM i.begun_at) * 1000)::float8 AS "completeSince",
       (extract(epoch FROM l.created_at) * 1000)::float8 AS "createdAt"
     FROM memberships m JOIN layers l ON l.id = m.layer_id JOIN layer_logs log ON log.layer_id = l.id
     LEFT JOIN ${schema}.layers i ON i.id = l.id AND i.log_epoch = (SELECT epoch::text FROM instance)
     WHERE m.user_id = $1 AND m.left_at IS NULL AND l.id = coalesce($2, l.id) AND (l.work = ANY ($3)) IS NOT false
       AND (l.kind = 'group' OR NOT $4)
     ORDER BY l.id COLLATE "C"`,
    [userId, layer || null, works, onlyGroups],
  );
  return rows;
}
