import { randomBytes } from 'node:crypto';
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { createUser, findUser, listAccounts, setPassword } from '@postil/server/accounts';
import {
  backUp,
  clusterFolder,
  Log,
  openDatabase,
  restore,
  Settings,
  verifyBackup,
  withConnection,
  type Database,
  type Flags,
} from '@postil/server/platform';
import { keepTodays } from './keep-todays';

/** Works beside a running server, or starts the embedded database for the moment. */
async function withDatabase<T>(
  flags: Flags,
  work: (database: Database) => Promise<T>,
  { create = false } = {},
): Promise<T> {
  const settings = new Settings(flags);
  // A mistyped folder must not yield a flawless backup of nothing.
  if (!create && !settings.databaseUrl && !existsSync(clusterFolder(settings.dataDir))) {
    throw new Error(
      `Found no Postil data that you may read in ${settings.dataDir}. Give --data-dir, or set DATABASE_URL.`,
    );
  }
  const opened = await openDatabase(settings, new Log('error'), { share: true, migrate: create });
  try {
    return await work(opened.database);
  } finally {
    await opened.close();
  }
}

export async function backUpTo(target: string, flags: Flags): Promise<void> {
  const isFolder = /[\\/]$/.test(target) || statSync(target, { throwIfNoEntry: false })?.isDirectory();
  const stamp = new Date().toISOString().slice(0, 19).replaceAll(':', '');
  const file = isFolder ? join(target, `postil-${stamp}Z.backup`) : target;
  // `postil backup notes.zim`, or a slip of the tab key, must not cost the file.
  if (existsSync(file) && statSync(file).size > 0 && !(await verifyBackup(file).catch(() => false))) {
    throw new Error(`${file} exists and is not a whole Postil backup, so it was left alone.`);
  }
  await withDatabase(flags, ({ url }) => backUp(url, file));
  console.log(file);
}

/** Names the database that the settings lead to, without its password, and says whether Postil has yet to use it. */
async function describeTarget({
  databaseUrl,
  dataDir,
}: Settings): Promise<{ place: string; isNew: boolean }> {
  if (!databaseUrl)
    return { place: `the data folder ${dataDir}`, isNew: !existsSync(clusterFolder(dataDir)) };
  return withConnection(databaseUrl, async (client) => {
    const { rows } = await client.query<{ isNew: boolean }>(
      `SELECT to_regclass('instance') IS NULL AS "isNew"`,
    );
    return {
      place: `the database ${client.database} at ${client.host}:${client.port}`,
      isNew: rows[0]!.isNew,
    };
  });
}

const TO_REVIEW = `Nothing here shows who was removed after the backup, so all its invitations are now void. Review these:
- Accounts that were deleted since work again, and so do old passwords and devices that were signed out.
  "postil user list" shows the accounts, and "postil user reset" locks someone out of one.
- Admins, teachers, and the members of each group and class are as they were at the backup.
- Notes and groups that were erased or hidden since are back.
- The library's access and the cloud settings are as they were at the backup.`;

export async function restoreFrom(file: string, flags: Flags & { check?: boolean }): Promise<void> {
  const { createdAt } = await verifyBackup(file);
  if (flags.check) return console.log(`The backup of ${createdAt} is whole.`);
  const { place, isNew } = await describeTarget(new Settings(flags));
  const { isSameInstallation, leftOut, lostAdmins } = await withDatabase(
    flags,
    async ({ url, prisma }) => {
      const hasAdmin = async (): Promise<boolean> =>
        (await prisma.user.count({ where: { admin: true } })) > 0;
      const hadAdmin = await hasAdmin();
      return { ...(await restore(url, file, keepTodays)), lostAdmins: hadAdmin && !(await hasAdmin()) };
    },
    { create: true },
  );
  console.log(`Restored the backup of ${createdAt} into ${place}.`);
  // Right on a new machine, but also what a forgotten --data-dir looks like.
  if (isNew) {
    console.log(
      'It held no Postil data, so this is a new installation. To restore an existing one, give its --data-dir or DATABASE_URL.',
    );
  }
  const { users = 0, layers = 0, classes = 0 } = leftOut;
  if (users + layers + classes > 0) {
    console.log(
      `What was deleted after the backup stays deleted (accounts: ${users}, layers: ${layers}, classes: ${classes}). To read it, restore into an empty --data-dir.`,
    );
  }
  if (!isSameInstallation) console.log(TO_REVIEW);
  if (lostAdmins) console.log('There is no admin now. Run "postil user promote USERNAME".');
}

/** Passwords are made here rather than taken as arguments, which other users and the shell's history would see. */
const newPassword = (): string => randomBytes(12).toString('base64url');

async function idOf({ prisma }: Database, username: string): Promise<string> {
  const user = await findUser(prisma, username);
  if (!user) throw new Error(`There is no user named ${username}.`);
  return user.id;
}

export async function listUsers(flags: Flags): Promise<void> {
  const accounts = await withDatabase(flags, ({ prisma }) => listAccounts(prisma));
  for (const { username, admin } of accounts) console.log(admin ? `${username}\tadmin` : username);
}

export async function addUser(username: string, flags: Flags & { admin?: boolean }): Promise<void> {
  const password = newPassword();
  await withDatabase(flags, ({ prisma }) => createUser(prisma, username, password, flags.admin));
  console.log(password);
}

/** Gateways notice the revoked tokens by themselves, as they do when Redis is down. */
export async function resetPassword(username: string, flags: Flags): Promise<void> {
  const password = newPassword();
  await withDatabase(flags, async (database) =>
    setPassword(database, await idOf(database, username), password),
  );
  console.log(password);
}

export function setAdmin(username: string, admin: boolean, flags: Flags): Promise<void> {
  return withDatabase(flags, async (database) => {
    await database.prisma.user.update({ where: { id: await idOf(database, username) }, data: { admin } });
  });
}
