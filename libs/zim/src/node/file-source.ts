import { constants, type FileHandle, open } from 'node:fs/promises';
import { basename } from 'node:path';
import { type ByteSource, checkRange } from '../sources/byte-source';
import { ZimError } from '../zim-error';

const REASONS: Record<string, string> = {
  ENOENT: 'does not exist',
  ENOTDIR: 'does not exist',
  EACCES: 'cannot be read: permission is denied',
  EISDIR: 'is a folder, not a ZIM archive',
};

function unreadable(file: string, error: unknown): ZimError {
  const { code = '', message } = error as NodeJS.ErrnoException;
  return new ZimError('unreachable', file, REASONS[code] ?? `cannot be read: ${message}`);
}

export class FileSource implements ByteSource {
  private readonly loans = new Set<Promise<unknown>>();
  private isClosing = false;

  private constructor(
    private readonly handle: FileHandle,
    readonly name: string,
    readonly size: number,
    private readonly modifiedMs: number,
  ) {}

  static async open(path: string): Promise<FileSource> {
    let handle: FileHandle | undefined;
    try {
      // Without O_NONBLOCK, opening a named pipe would wait for a writer for ever.
      handle = await open(path, constants.O_RDONLY | constants.O_NONBLOCK);
      const stats = await handle.stat();
      if (stats.isFile()) return new FileSource(handle, basename(path), stats.size, stats.mtimeMs);
      throw Object.assign(new Error('it is not a regular file'), {
        code: stats.isDirectory() ? 'EISDIR' : '',
      });
    } catch (error) {
      await handle?.close();
      throw unreadable(path, error);
    }
  }

  async read(offset: number, length: number): Promise<Uint8Array> {
    checkRange(this, offset, length);
    const bytes = new Uint8Array(length);
    for (let filled = 0; filled < length;) {
      const { bytesRead } = await this.handle
        .read(bytes, filled, length - filled, offset + filled)
        .catch((error: unknown) => Promise.reject(unreadable(this.name, error)));
      if (bytesRead === 0) throw new ZimError('truncated', this.name, 'was truncated after it was opened');
      filled += bytesRead;
    }
    return bytes;
  }

  lend<Result>(
    offset: number,
    length: number,
    read: (descriptor: number, position: number) => Promise<Result>,
  ): Promise<Result> | undefined {
    checkRange(this, offset, length);
    if (this.isClosing) return undefined;
    const loan: Promise<Result> = read(this.handle.fd, offset).finally(() => this.loans.delete(loan));
    this.loans.add(loan);
    return loan;
  }

  /** A file that was renamed over is still whole behind its handle; one that was overwritten is not. */
  async assertUnchanged(): Promise<void> {
    const { size, mtimeMs } = await this.handle.stat();
    if (size === this.size && mtimeMs === this.modifiedMs) return;
    throw new ZimError('replaced', this.name, 'was replaced while it was being read');
  }

  async close(): Promise<void> {
    this.isClosing = true;
    // The descriptor's number goes to the next file that is opened, and a borrower would read from that one.
    await Promise.allSettled(this.loans);
    await this.handle.close();
  }
}
