import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

/**
 * The folder that a setting names, or undefined if it is empty. Env files and MCP clients pass a value on as it
 * was typed, with its quotes and its `~`.
 */
export function folderSetting(value: string | undefined): string | undefined {
  const given = value?.trim().replace(/^(["'])(.*)\1$/, '$2');
  if (!given) return undefined;
  // Data that already lies in a folder called "~" must still be found.
  return /^~([/\\]|$)/.test(given) && !existsSync(given) ? join(homedir(), given.slice(1)) : resolve(given);
}
