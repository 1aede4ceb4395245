import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { folderSetting } from '@postil/system';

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

/** A checkout keeps its data beside the code. An installed package must not: an upgrade replaces its folder. */
function defaultDataDir(env: NodeJS.ProcessEnv): string {
  if (existsSync(join(installationRoot, 'nx.json'))) return join(installationRoot, '.postil');
  return join(env.XDG_DATA_HOME || env.LOCALAPPDATA || join(homedir(), '.local', 'share'), 'postil');
}

export const dataDirOf = (flag: string | undefined, env: NodeJS.ProcessEnv = process.env): string =>
  folderSetting(flag) ?? folderSetting(env.POSTIL_DATA_DIR) ?? resolve(defaultDataDir(env));

export const libraryDirOf = (dataDir: string, env: NodeJS.ProcessEnv = process.env): string =>
  folderSetting(env.POSTIL_LIBRARY_DIR) ?? join(dataDir, 'library');
