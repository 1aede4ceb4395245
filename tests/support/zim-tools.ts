import { execFile, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { findProgram } from './programs';
import { describeWith, projectRoot } from './shared-data';

/** Debian's own, which sees Debian's packages whatever else is on the path. */
export const PYTHON = '/usr/bin/python3';

export const describeWithLibzim = describeWith(
  'python3-libzim',
  spawnSync(PYTHON, ['-c', 'import libzim']).status === 0,
);
export const describeWithZimcheck = describeWith('zim-tools', findProgram('zimcheck') !== undefined);

export const jsonLines = (text: string) =>
  text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));

export async function libzimListing(file: string) {
  const script = join(projectRoot, 'tests/zim/libzim-listing.py');
  return jsonLines((await promisify(execFile)(PYTHON, [script, file], { maxBuffer: Infinity })).stdout);
}

/** Throws with zimcheck's report unless the archive passes. */
export function zimcheck(file: string, checks = ['-A']) {
  const { status, stdout, stderr } = spawnSync('zimcheck', [...checks, file], { encoding: 'utf8' });
  if (status !== 0 || !stdout.includes('Status: Pass'))
    throw new Error(`zimcheck failed:\n${stdout}${stderr}`);
}
