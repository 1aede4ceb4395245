import { constants, type FileHandle, open, rm } from 'node:fs/promises';
import { MAX_PARTS, partSuffix } from '../sources/split-source';
import type { ByteSink } from '../writer/byte-sink';

/** Some drivers for FAT refuse any truncation that does not shorten the file. */
export async function shorten(handle: FileHandle, size: number): Promise<void> {
  if ((await handle.stat()).size > size) await handle.truncate(size);
}

/** A file, or with `partBytes` the parts `PATHaa`, `PATHab` and so on. What exists is kept until `truncate`. */
export class FileSink implements ByteSink {
  private readonly handles = new Map<number, FileHandle>();

  constructor(
    private readonly path: string,
    private readonly partBytes = Number.MAX_SAFE_INTEGER,
  ) {}

  private get isSplit(): boolean {
    return this.partBytes < Number.MAX_SAFE_INTEGER;
  }

  /** The files that hold an archive of this size. */
  pathsFor(size: number): string[] {
    return Array.from({ length: Math.ceil(size / this.partBytes) }, (_, part) => this.pathOf(part));
  }

  async write(offset: number, bytes: Uint8Array): Promise<void> {
    for (let done = 0; done < bytes.length;) {
      const { handle, at, room } = await this.place(offset + done);
      done += (await handle.write(bytes, done, Math.min(room, bytes.length - done), at)).bytesWritten;
    }
  }

  async read(offset: number, length: number): Promise<Uint8Array> {
    const bytes = new Uint8Array(length);
    for (let done = 0; done < length;) {
      const { handle, at, room } = await this.place(offset + done);
      const { bytesRead } = await handle.read(bytes, done, Math.min(room, length - done), at);
      if (bytesRead === 0) throw new Error(`${this.path} is shorter than what was written to it`);
      done += bytesRead;
    }
    return bytes;
  }

  async truncate(size: number): Promise<void> {
    const { handle, at, part } = await this.place(Math.max(0, size - 1));
    await shorten(handle, Math.min(size, at + 1));
    for (let later = part + 1; this.isSplit && later < MAX_PARTS; later++) {
      await this.handles.get(later)?.close();
      this.handles.delete(later);
      await rm(this.pathOf(later), { force: true });
    }
  }

  async sync(): Promise<void> {
    for (const handle of this.handles.values()) await handle.sync();
  }

  async close(): Promise<void> {
    for (const handle of this.handles.values()) await handle.close();
    this.handles.clear();
  }

  private pathOf(part: number): string {
    return this.isSplit ? this.path + partSuffix(part) : this.path;
  }

  private async place(
    offset: number,
  ): Promise<{ handle: FileHandle; part: number; at: number; room: number }> {
    const part = Math.floor(offset / this.partBytes);
    if (part >= MAX_PARTS)
      throw new Error(`An archive can have at most ${MAX_PARTS} parts; make them larger`);
    const handle =
      this.handles.get(part) ?? (await open(this.pathOf(part), constants.O_RDWR | constants.O_CREAT));
    this.handles.set(part, handle);
    const at = offset % this.partBytes;
    return { handle, part, at, room: this.partBytes - at };
  }
}
