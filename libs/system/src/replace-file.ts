import { randomUUID } from 'node:crypto';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';

/** Other processes, and this one after a power cut, see the old content or the new, and never a part. */
export const replaceFile = (file: string, content: string | Uint8Array, mode?: number): Promise<void> =>
  writeReplacing(file, (draft) => writeFile(draft, content, { mode, flush: true }));

/** As `replaceFile`, for content that `write` puts in a draft and flushes itself. */
export async function writeReplacing<Result>(
  file: string,
  write: (draft: string) => Promise<Result>,
): Promise<Result> {
  const draft = `${file}.${randomUUID()}`;
  await mkdir(dirname(file), { recursive: true });
  try {
    const result = await write(draft);
    await rename(draft, file);
    return result;
  } catch (error) {
    await rm(draft, { force: true });
    throw error;
  }
}
