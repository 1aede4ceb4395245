import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

// These scripts run before anything is installed, so they use only what Node ships.

export const root = fileURLToPath(new URL('..', import.meta.url));

const environment = {
  ...process.env,
  PATH: join(root, 'node_modules', '.bin') + delimiter + process.env.PATH,
  // Prisma, Scarf and Nx each call home unless told not to.
  CHECKPOINT_DISABLE: '1',
  DO_NOT_TRACK: '1',
  SCARF_ANALYTICS: 'false',
  NX_NO_CLOUD: 'true',
  NX_DAEMON: 'false',
  NX_ISOLATE_PLUGINS: 'false',
  // Nx would otherwise share one cache between all of a user's checkouts.
  NX_CACHE_DIRECTORY: join(root, '.nx', 'cache'),
  NX_WORKSPACE_DATA_DIRECTORY: join(root, '.nx', 'workspace-data'),
};

/** Runs a tool in the checkout, and returns how it went. */
export function attempt(command, args, { quiet = false, env } = {}) {
  return spawnSync(command, args, {
    cwd: root,
    env: { ...environment, ...env },
    stdio: quiet ? 'pipe' : 'inherit',
    shell: process.platform === 'win32',
    maxBuffer: Infinity,
  });
}

/** Runs a tool in the checkout and ends this process if it fails. A quiet run prints only on failure. */
export function run(command, args, { quiet = false, env } = {}) {
  const result = attempt(command, args, { quiet, env });
  if (result.status === 0) return;
  if (quiet) process.stderr.write(`${result.stdout ?? ''}${result.stderr ?? ''}`);
  if (result.error) console.error(`Could not run ${command}: ${result.error.message}`);
  process.exit(result.status ?? 1);
}

/** Installs unless this very lock file is installed. The stamp is written last, so a cut-off install is redone. */
export function install() {
  const stamp = join(root, 'node_modules', '.postil-installed');
  const wanted = createHash('sha256')
    .update(readFileSync(join(root, 'package-lock.json')))
    .digest('hex');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return;
  console.error('Installing dependencies…');
  run('npm', ['install', '--no-save', '--include=dev', '--loglevel=error'], { quiet: true });
  writeFileSync(stamp, wanted);
}

export function build() {
  install();
  console.error('Building…');
  run('nx', ['run-many', '--target=build', '--output-style=static'], { quiet: true });
}
