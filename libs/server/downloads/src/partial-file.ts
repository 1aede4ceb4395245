import { constants } from 'node:fs';
import { type FileHandle, mkdir, open, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';

/** What is known of the bytes so far. It is saved only after they are on the disk. */
interface Journal {
  /** Names the wanted file. Bytes of any other are thrown away. */
  identity: string;
  length: number;
  size?: number;
  /** Each mirror's ETag or date, to notice that a file with no checksum has changed. */
  validators: Record<string, string>;
}

/** A power cut loses no more of a download than this. */
const CHECKPOINT_MS = 2000;

const partOf = (target: string): string => `${target}.part`;
const journalOf = (target: string): string => `${target}.part.json`;

/** Removes what an unfinished download to `target` has left. */
export async function discardPartial(target: string): Promise<void> {
  const files = [journalOf(target), `${journalOf(target)}.new`, partOf(target)];
  for (const file of files) await rm(file, { force: true });
}

/** Renames so that the new name outlasts a power cut. */
export async function renameDurably(from: string, to: string): Promise<void> {
  await rename(from, to);
  // Windows and some network shares cannot sync a folder.
  const folder = await open(dirname(to), 'r').catch(() => undefined);
  await folder?.sync().catch(() => {});
  await folder?.close();
}

/** A file on its way to `target`, which a later process can take up. */
export class PartialFile {
  private savedAt = performance.now();

  private constructor(
    private readonly target: string,
    readonly handle: FileHandle,
    readonly journal: Journal,
  ) {}

  /** `formerly` is another identity under which the bytes so far may have been fetched. */
  static async open(target: string, identity: string, formerly = identity): Promise<PartialFile> {
    await mkdir(dirname(target), { recursive: true });
    const saved = await readFile(journalOf(target), 'utf8')
      .then((text) => JSON.parse(text) as Journal)
      .catch(() => undefined);
    const handle = await open(partOf(target), constants.O_RDWR | constants.O_CREAT);
    const journal =
      saved && [identity, formerly].includes(saved.identity)
        ? { ...saved, identity }
        : { identity, length: 0, validators: {} };
    // Whatever lies past the journal may be a power cut's zeros.
    journal.length = Math.min(journal.length, (await handle.stat()).size);
    await handle.truncate(journal.length);
    return new PartialFile(target, handle, journal);
  }

  get path(): string {
    return partOf(this.target);
  }

  async write(bytes: Uint8Array, position: number): Promise<void> {
    for (let done = 0; done < bytes.length;)
      done += (await this.handle.write(bytes, done, bytes.length - done, position + done)).bytesWritten;
    this.journal.length = Math.max(this.journal.length, position + bytes.length);
    if (performance.now() - this.savedAt > CHECKPOINT_MS) await this.save();
  }

  async clear(): Promise<void> {
    Object.assign(this.journal, { length: 0, size: undefined, validators: {} });
    await this.handle.truncate(0);
    await this.save();
  }

  async save(): Promise<void> {
    await this.handle.datasync();
    const file = journalOf(this.target);
    await writeFile(`${file}.new`, JSON.stringify(this.journal), { flush: true });
    await rename(`${file}.new`, file);
    this.savedAt = performance.now();
  }

  async publish(): Promise<void> {
    await this.handle.close();
    await renameDurably(this.path, this.target);
    await discardPartial(this.target);
  }
}
