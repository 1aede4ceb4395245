import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ModelError } from '../manifest';

const { platform, arch } = process;
const LLAMA_BINARIES = {
  'darwin-arm64': 'mac-arm64-metal',
  'darwin-x64': 'mac-x64',
  'linux-arm': 'linux-armv7l',
};
const llamaBinary =
  (LLAMA_BINARIES as Record<string, string>)[`${platform}-${arch}`] ??
  `${platform.replace('win32', 'win')}-${arch}`;

/**
 * Native engines, kept out of the default install. Each is named with its one prebuilt binary,
 * since npm would otherwise fetch those for every graphics card too.
 */
export const ADD_ONS = {
  llama: { version: '3.21.1', packages: ['node-llama-cpp', `@node-llama-cpp/${llamaBinary}`] },
  whisper: {
    version: '1.1.3',
    packages: ['@fugood/whisper.node', `@fugood/node-whisper-${platform}-${arch}`],
  },
};
export type AddOn = keyof typeof ADD_ONS;

/** Written last, so that an install that was cut off does not count. */
const stampOf = (folder: string, name: AddOn): string =>
  join(folder, name, `installed-${ADD_ONS[name].version}`);

export const hasAddOn = (folder: string, name: AddOn): boolean => existsSync(stampOf(folder, name));

export const addOnAdvice = (name: AddOn): string => `Install the engine with "postil models engine ${name}".`;

export async function installAddOn(folder: string, name: AddOn): Promise<void> {
  const { version, packages } = ADD_ONS[name];
  const cwd = join(folder, name);
  await mkdir(cwd, { recursive: true });
  await rm(stampOf(folder, name), { force: true });
  const dependencies = Object.fromEntries(packages.map((each) => [each, version]));
  await writeFile(join(cwd, 'package.json'), JSON.stringify({ private: true, dependencies }, null, 2));
  const flags = ['--ignore-scripts', '--omit=optional', '--no-audit', '--no-fund', '--no-update-notifier'];
  // Under `npm run`, this names the checkout, and npm would install there.
  const env = { ...process.env, npm_config_local_prefix: undefined };
  const npm = spawn('npm', ['install', ...flags], {
    cwd,
    env,
    stdio: ['ignore', 2, 2],
    shell: platform === 'win32',
  });
  const [code] = await once(npm, 'exit').catch(() => {
    throw new ModelError('Installing an engine needs npm, which was not found.');
  });
  if (code !== 0) throw new ModelError(`npm could not install ${packages.join(' and ')}.`);
  await writeFile(stampOf(folder, name), '');
}
