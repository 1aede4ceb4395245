import { spawnSync } from 'node:child_process';
import { chmodSync, chownSync, mkdirSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { getPriority, setPriority, tmpdir } from 'node:os';
import { join } from 'node:path';
import { BARE_PATH, postilBin, runPostil } from '../support/programs';
import { cleanEnvironment, startServer } from '../support/server';
import { eventually } from '../support/wait';

const NOBODY = 65534;
const user = process.getuid!() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
// Root's checkout may lie where nobody else can run it.
const testIfRunnable =
  spawnSync(process.execPath, [postilBin, '--help'], user).status === 0 ? test : test.skip;

testIfRunnable('an ordinary user can run a server, and is told when its folder is read-only', async () => {
  const home = mkdtempSync(join(tmpdir(), 'postil-user-'));
  const dataDir = join(home, 'data');
  mkdirSync(dataDir, { mode: 0o500 });
  if (user.uid) for (const folder of [home, dataDir]) chownSync(folder, user.uid, user.gid);
  try {
    await expect(startServer({ dataDir, spawn: user })).rejects.toThrow(
      `1: postil: Cannot use the data folder ${dataDir}: permission denied.\n`,
    );

    const doctor = [postilBin, 'doctor', '--port', '0', '--data-dir', dataDir];
    const examined = spawnSync(process.execPath, doctor, {
      ...user,
      env: cleanEnvironment(),
      encoding: 'utf8',
    });
    expect(examined.stdout.match(/^PROBLEM.*/gm)).toEqual([
      `PROBLEM  Cannot use the data folder ${dataDir}: permission denied.`,
    ]);

    chmodSync(dataDir, 0o700);
    const server = await startServer({ dataDir, spawn: user, env: BARE_PATH });
    try {
      await server.register();
      // Below the priority of indexing, as under `nice`, to which only root could go back up.
      setPriority(server.pid, Math.max(getPriority(), 11));
      await eventually(async () =>
        expect((await server.call('GET', '/api/search?q=encyclopedias&archive=postil_en_guide')).total).toBe(
          1,
        ),
      );
    } finally {
      await server.stop();
    }
    expect(statSync(join(dataDir, 'postgres/data')).uid).toBe(user.uid ?? process.getuid!());
  } finally {
    rmSync(home, { recursive: true });
  }
});

const testIfRoot = user.uid ? testIfRunnable : test.skip;

testIfRoot('a service starts on what root restored into its empty folder', async () => {
  const home = mkdtempSync(join(tmpdir(), 'postil-service-'));
  const [dataDir, backup] = [join(home, 'data'), join(home, 'notes.backup')];
  mkdirSync(dataDir, { mode: 0o700 });
  for (const folder of [home, dataDir]) chownSync(folder, NOBODY, NOBODY);
  try {
    const lost = await startServer({ embedded: true });
    try {
      await runPostil(['backup', backup, '--data-dir', lost.dataDir]);
    } finally {
      await lost.stop();
    }
    expect(await runPostil(['restore', backup, '--data-dir', dataDir])).toMatchObject({ code: 0 });
    // Root lends the database to `postil` where there is one, which under systemd is the service's own user.
    spawnSync('chown', ['-R', `${NOBODY}:${NOBODY}`, join(dataDir, 'postgres')]);

    const server = await startServer({ dataDir, spawn: user, env: BARE_PATH });
    await server.stop();
  } finally {
    rmSync(home, { recursive: true });
  }
});
