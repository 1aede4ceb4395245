import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { TaskPool } from '@postil/heavy-work';
import { RAY_CHARLES_2023 } from '../../support/archives';
import { startServer } from '../../support/server';
import { startPostgres } from '../../support/services';
import { eventually } from '../../support/wait';
import { cpuSecondsOf } from '../sync/usage';

const RUNS = 5;

/** The CPU time that this process's ended children have used. */
const endedSeconds = () => {
  const fields = readFileSync('/proc/self/stat', 'utf8').split(') ').at(-1)!.split(' ');
  return (Number(fields[13]) + Number(fields[14])) / 100;
};

async function meanSeconds(work: () => unknown, runs = RUNS) {
  const before = endedSeconds();
  for (let run = 0; run < runs; run++) await work();
  return (endedSeconds() - before) / runs;
}

/** Asks for a task that does not exist, which is answered once the script has loaded. */
async function startTaskProcess(script: string) {
  const pool = new TaskPool<{ absent(): void }>({ script, atOnce: 1, timeMs: 10_000, memoryMb: 1024 });
  const before = endedSeconds();
  await pool.run({ id: '' }, 'absent', []).catch(() => {});
  pool.close();
  await eventually(() => {
    if (endedSeconds() === before) throw new Error('The process has not ended');
  });
}

/** User and system time, which other work on the machine changes little. */
export async function startCosts(bin: string) {
  const postgres = await startPostgres();
  const env = { DATABASE_URL: postgres.url, POSTIL_WARM_UP: 'off' };
  const serve = async () => (await startServer({ bin, env, args: [RAY_CHARLES_2023] })).stop();
  const command = (...args: string[]) => meanSeconds(() => execFileSync(process.execPath, args), 2 * RUNS);
  const task = (name: string) =>
    meanSeconds(() => startTaskProcess(join(bin, `../../../../dist/cli/${name}.js`)), 2 * RUNS);
  try {
    await serve();
    const before = cpuSecondsOf(postgres.pid);
    return {
      'A server, from start to stop, CPU s': await meanSeconds(serve),
      '  and its PostgreSQL': (cpuSecondsOf(postgres.pid) - before) / RUNS,
      'The process that indexes notes': await task('projection-tasks'),
      'The process that imports notes': await task('sidecar-file-tasks'),
      'postil zim info': await command(bin, 'zim', 'info', RAY_CHARLES_2023),
      'postil user list': await meanSeconds(() =>
        execFileSync(process.execPath, [bin, 'user', 'list'], { env: { ...process.env, ...env } }),
      ),
      'Node with nothing to do': await command('-e', '0'),
    };
  } finally {
    await postgres.stop();
  }
}
