import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { projectRoot } from './shared-data';

export const postilBin = join(projectRoot, 'apps/cli/bin/postil.js');

/** Hides a PostgreSQL that was added to the PATH, so that a server runs the one that comes with Postil. */
export const BARE_PATH = { PATH: '/usr/bin:/bin' };

/** The full path of the first of these programs that is installed. */
export const findProgram = (...names: string[]) =>
  names
    .flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name)))
    .find((path) => existsSync(path));

/** Runs the built command to its end. */
export const runPostil = (args: string[], options: { env?: Record<string, string>; cwd?: string } = {}) =>
  new Promise<{ code: number; stdout: string; bytes: Buffer; stderr: string }>((resolve) => {
    execFile(
      process.execPath,
      [postilBin, ...args],
      { cwd: options.cwd, env: { ...process.env, ...options.env }, encoding: 'buffer', maxBuffer: Infinity },
      (error, bytes, stderr) =>
        resolve({
          code: error ? Number(error.code ?? 1) : 0,
          stdout: bytes.toString(),
          bytes,
          stderr: stderr.toString(),
        }),
    );
  });
