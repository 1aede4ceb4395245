import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

function findRoot(folder: string): string {
  if (existsSync(join(folder, 'package.json'))) return folder;
  if (dirname(folder) === folder) throw new Error('This installation of Postil has no package.json.');
  return findRoot(dirname(folder));
}

/** The checkout or installed package, whether this code runs bundled or from source. */
export const installationRoot = findRoot(dirname(fileURLToPath(import.meta.url)));

export const { version } = JSON.parse(readFileSync(join(installationRoot, 'package.json'), 'utf8')) as {
  version: string;
};
