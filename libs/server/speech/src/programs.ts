import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';

const MAX_OUTPUT_BYTES = 128e6;

/** Looked for at each use, so that installing a program needs no restart. */
export const findProgram = (name: string): string | undefined =>
  (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, process.platform === 'win32' ? `${name}.exe` : name))
    .find((path) => existsSync(path));

/** A folder that only this user can open, for the programs that must read files. */
export async function inScratchFolder<Result>(use: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = await mkdtemp(join(tmpdir(), 'postil-speech-'));
  try {
    return await use(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** What a program prints. There is no shell, and users' text goes in only through `input`. */
export function runProgram(
  program: string,
  args: string[],
  signal: AbortSignal,
  input = '',
): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const options = {
      encoding: 'buffer',
      maxBuffer: MAX_OUTPUT_BYTES,
      signal,
      killSignal: 'SIGKILL',
    } as const;
    const child = execFile(program, args, options, (error, output) =>
      error ? reject(error) : resolve(output),
    );
    child.stdin!.on('error', () => {}).end(input);
  });
}

/** Archives name languages with three letters, and the engines with two where there are two. */
export function shortLanguage(code: string): string {
  try {
    return new Intl.Locale(code).language;
  } catch {
    return code.toLowerCase().split('-')[0]!;
  }
}
