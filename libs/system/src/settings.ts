import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

/** One kind of value. `parse` gives undefined for text that is not of this kind. */
export interface Format<T> {
  expected: string;
  /** Keeps a wrong value out of the error, since it may hold a password. */
  secret?: boolean;
  parse(text: string): T | undefined;
}

export type SettingReader = <T>(name: string, format: Format<T>) => T | undefined;

/** Env files and MCP clients pass a value on as it was typed, with its quotes and a carriage return. */
const unquoted = (value = ''): string => value.trim().replace(/^(["'])(.*)\1$/, '$2');

/** An empty value counts as unset. */
export function settingReader(values: Record<string, string | undefined>): SettingReader {
  return (name, format) => {
    const given = unquoted(values[name]);
    if (!given) return undefined;
    const value = format.parse(given);
    if (value !== undefined) return value;
    throw new Error(`${name} must be ${format.expected}${format.secret ? '' : `, not "${given}"`}.`);
  };
}

export const text: Format<string> = { expected: 'text', parse: (given) => given };

export function oneOf<const T extends string>(...choices: T[]): Format<T> {
  return {
    expected: `${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}`,
    parse: (given) => choices.find((choice) => choice === given.toLowerCase()),
  };
}

export const onOff: Format<boolean> = {
  expected: 'on or off',
  parse: (given) =>
    /^(on|true|yes|1)$/i.test(given) ? true : /^(off|false|no|0)$/i.test(given) ? false : undefined,
};

export const count: Format<number> = {
  expected: 'a whole number above 0',
  parse: (given) => (/^[1-9]\d{0,14}$/.test(given) ? Number(given) : undefined),
};

export const port: Format<number> = {
  expected: 'a port number from 0 to 65535',
  parse: (given) => (/^\d+$/.test(given) && Number(given) <= 65535 ? Number(given) : undefined),
};

export function url(...schemes: string[]): Format<string> {
  return {
    expected: `a URL that starts with ${schemes.map((scheme) => `${scheme}://`).join(' or ')}`,
    secret: true,
    parse(given) {
      // PostgreSQL names a Unix socket with an empty host, which the URL standard refuses after a user name.
      const parsed = URL.parse(given.replace('@/', '@localhost/'));
      return parsed && given.includes('://') && schemes.includes(parsed.protocol.slice(0, -1))
        ? given
        : undefined;
    },
  };
}

export function listOf<T>(format: Format<T>): Format<T[]> {
  return {
    expected: `a comma-separated list, each item ${format.expected}`,
    parse(given) {
      const items = given
        .split(/[\s,]+/)
        .filter(Boolean)
        .map(format.parse);
      return items.every((item) => item !== undefined) ? items : undefined;
    },
  };
}

/** The folder that a setting names, or undefined if it is empty. No shell may have seen its `~`. */
export function folderSetting(value: string | undefined): string | undefined {
  const given = unquoted(value);
  if (!given) return undefined;
  // Data that already lies in a folder called "~" must still be found.
  return /^~([/\\]|$)/.test(given) && !existsSync(given) ? join(homedir(), given.slice(1)) : resolve(given);
}
