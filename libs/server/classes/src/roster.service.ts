import { randomUUID } from 'node:crypto';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type { RosterImport, RosterPreview, RosterQuery, RosterRow } from '@postil/api-schema';
import { TaskPool } from '@postil/heavy-work';
import { type Roster, RosterError, type RosterOptions } from '@postil/roster';
import { usernameKey } from '@postil/server/accounts';
import {
  AuditLog,
  Database,
  DomainError,
  type Identity,
  isDuplicate,
  type Transaction,
} from '@postil/server/platform';
import { type ClassChange, ClassChanges } from './class-changes';
import { membersOf } from './members.service';
import { makePasswords } from './passwords';
import { type PlannedRow, planRoster, usernameFor } from './plan-roster';
import type { RosterTasks } from './roster-tasks';

const SHOWN_PROBLEMS = 5;

const present = ({ userId, password, ...row }: PlannedRow): RosterRow => row;
const previewOf = ({ skipped, layout, codePage }: Roster, rows: PlannedRow[]): RosterPreview => ({
  rows: rows.map(present),
  skipped,
  layout,
  codePage,
});
const changedMeanwhile = (): DomainError =>
  new DomainError(
    'conflict',
    'The class or its accounts changed just now, so look at the list again. Nothing was imported.',
  );

async function plan(
  tx: Transaction,
  caller: Identity,
  classId: string,
  { lines }: Roster,
): Promise<PlannedRow[]> {
  const keys = lines.map(({ name, username }) =>
    usernameKey(username || usernameFor(name)).replace(/\d+$/, ''),
  );
  // With any number after them, since a username that is taken gets one.
  const near = await tx.$queryRaw<
    { id: string }[]
  >`SELECT id FROM users WHERE rtrim(username_key, '0123456789') = ANY(${keys}::text[])`;
  const users = await tx.user.findMany({
    where: { id: { in: near.map(({ id }) => id) } },
    include: { school: true },
  });
  const accounts = new Map(users.map((user) => [user.usernameKey, user]));
  return planRoster(lines, { callerIsAdmin: caller.admin, members: await membersOf(tx, classId), accounts });
}

function refuseProblems(rows: PlannedRow[]): void {
  const problems = rows.filter(({ problem }) => problem).map(({ row, problem }) => `Row ${row}: ${problem}`);
  if (problems.length === 0) return;
  const more = problems.length > SHOWN_PROBLEMS ? ` ${problems.length} rows have problems in all.` : '';
  throw new DomainError(
    'invalid',
    `Nothing was imported. ${problems.slice(0, SHOWN_PROBLEMS).join(' ')}${more}`,
  );
}

/** Every row has its account by now. */
async function enrol(
  change: ClassChange,
  caller: Identity,
  rows: (PlannedRow & { userId: string })[],
): Promise<void> {
  const { tx, classId } = change;
  const teaches = { members: { some: { userId: caller.id, role: 'teacher' as const } } };
  const cared = new Set(
    (await tx.classMember.findMany({ where: { inCare: true, class: teaches } })).map(({ userId }) => userId),
  );
  const before = new Map((await membersOf(tx, classId)).map((member) => [member.userId, member]));
  for (const { userId, role, name, action } of rows) {
    const member = before.get(userId);
    const inCare =
      role === 'learner' &&
      (action === 'create' || caller.admin || cared.has(userId) || member?.inCare === true);
    if (member?.name === name && member.inCare === inCare) continue;
    await tx.classMember.upsert({
      where: { classId_userId: { classId, userId } },
      create: { classId, userId, role, name, inCare },
      update: { name, inCare },
    });
    if (
      action === 'create' ||
      (action === 'join' && role === 'teacher' && caller.admin && userId !== caller.id)
    )
      await tx.schoolAccount.upsert({ where: { userId }, create: { userId, role }, update: { role } });
  }
  await change.admit(rows);
}

/** Importing only adds and renames: someone who is not on the list stays in the class. */
@Injectable()
export class RosterService implements OnApplicationShutdown {
  private readonly pool = new TaskPool<RosterTasks>({
    script: new URL('./roster-tasks.js', import.meta.url),
    atOnce: 2,
    timeMs: 30_000,
    memoryMb: 512,
    // A preview is soon followed by its import.
    idleMs: 60_000,
    errors: [RosterError],
  });

  constructor(
    private readonly database: Database,
    private readonly changes: ClassChanges,
    private readonly audit: AuditLog,
  ) {}

  onApplicationShutdown(): void {
    this.pool.close();
  }

  async preview(
    caller: Identity,
    classId: string,
    file: Buffer,
    query: RosterQuery,
    signal: AbortSignal,
  ): Promise<RosterPreview> {
    const roster = await this.read(caller, file, signal, query);
    return previewOf(roster, await plan(this.database.prisma, caller, classId, roster));
  }

  async import(
    caller: Identity,
    classId: string,
    file: Buffer,
    query: RosterQuery,
    signal: AbortSignal,
  ): Promise<RosterImport> {
    const roster = await this.read(caller, file, signal, { ...query, allowUnclear: 'false' });
    const rows = await plan(this.database.prisma, caller, classId, roster);
    if (query.skipProblems === 'false') refuseProblems(rows);
    const accepted = rows
      .filter(({ action }) => action !== 'refuse')
      .map((row) => ({ ...row, userId: row.userId ?? randomUUID() }));
    const created = accepted.filter(({ action }) => action === 'create');
    const passwords = await makePasswords(created.map(({ password }) => password));

    const className = await this.changes
      .by(caller, classId, async (change, name) => {
        // Hashing is too slow to hold a lock for, so the plan is made again under it.
        if (JSON.stringify(await plan(change.tx, caller, classId, roster)) !== JSON.stringify(rows))
          throw changedMeanwhile();
        const data = created.map(({ userId: id, username }, at) => ({
          id,
          username,
          usernameKey: usernameKey(username),
          passwordHash: passwords[at]!.passwordHash,
        }));
        await change.tx.user.createMany({ data });
        await enrol(change, caller, accepted);
        return name;
      })
      .catch((error: unknown) => Promise.reject(isDuplicate(error) ? changedMeanwhile() : error));

    await this.audit.record(caller, 'class.import-roster', className);
    for (const { username } of accepted.filter(({ role, action }) => role === 'teacher' && action !== 'keep'))
      await this.audit.record(caller, 'class.add-teacher', `${username} (${className})`);
    const cards = created.map(({ userId: id, username, name }, at) => ({
      id,
      username,
      name,
      password: passwords[at]!.password,
    }));
    return { ...previewOf(roster, rows), cards };
  }

  private async read(
    caller: Identity,
    file: Buffer,
    signal: AbortSignal,
    { encoding, headingRow, column = [], allowUnclear }: RosterQuery,
  ): Promise<Roster> {
    const options: RosterOptions = {
      encoding,
      headingRow: headingRow === undefined ? undefined : Number(headingRow),
      columns: Object.fromEntries([column].flat().map((choice) => choice.split(/:(.*)/s, 2))),
      allowUnclear: allowUnclear === 'true',
    };
    try {
      return await this.pool.run({ id: caller.id, signal }, 'readRoster', [file, options]);
    } catch (error) {
      throw error instanceof RosterError ? new DomainError('invalid', error.message) : error;
    }
  }
}
