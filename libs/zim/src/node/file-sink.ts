import { constants, type FileHandle, open, rm } from 'node:fs/promises';
import { MAX_PARTS, partSuffix } from '../sources/split-source';
import type { ByteSink } from '../writer/byte-sink';

/** Some drivers for FAT refuse any truncation that does not shorten the file. */
export async function shorten(handle: FileHandle, size: number): Promise<void> {
  if ((await handle.stat()).size > size) await handle.truncate(size);
}

/** Where a byte lies, and how many its part has room for from there. */
interface Place {
  part: number;
  at: number;
  room: number;
}

/** A file, or with `partBytes` the parts `PATHaa`, `PATHab` and so on. What exists is kept until `truncate`. */
export class FileSink implements ByteSink {
  private readonly handles = new Map<number, FileHandle>();
  /** Something that had to be kept together was larger than a part. */
  couldNotKeepTogether = false;
  /** The first part, and any that begins before the one before it is full. */
  private starts = [{ part: 0, offset: 0 }];

  constructor(
    private readonly path: string,
    private readonly partBytes = Number.MAX_SAFE_INTEGER,
  ) {}

  private get isSplit(): boolean {
    return this.partBytes < Number.MAX_SAFE_INTEGER;
  }

  /** The files that hold an archive of this size. */
  pathsFor(size: number): string[] {
    return Array.from({ length: size > 0 ? this.locate(size - 1).part + 1 : 0 }, (_, part) =>
      this.pathOf(part),
    );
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

  /** Ends a part early if need be. A checkpoint does not record that, so it is only for the end of an archive. */
  keepTogether(offset: number, length: number): void {
    const { part, room } = this.locate(offset);
    if (length > this.partBytes) this.couldNotKeepTogether = true;
    else if (length > room) this.starts.push({ part: part + 1, offset });
  }

  async truncate(size: number): Promise<void> {
    this.starts = this.starts.filter(({ part, offset }) => part === 0 || offset < size);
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

  private locate(offset: number): Place {
    const index = this.starts.findLastIndex((start) => start.offset <= offset);
    const [start, next] = [this.starts[index]!, this.starts[index + 1]];
    const at = (offset - start.offset) % this.partBytes;
    const part = start.part + Math.floor((offset - start.offset) / this.partBytes);
    return { part, at, room: Math.min(this.partBytes - at, (next?.offset ?? Infinity) - offset) };
  }

  private async place(offset: number): Promise<Place & { handle: FileHandle }> {
    const place = this.locate(offset);
    const { part } = place;
    if (part >= MAX_PARTS)
      throw new Error(`An archive can have at most ${MAX_PARTS} parts; make them larger`);
    const handle =
      this.handles.get(part) ?? (await open(this.pathOf(part), constants.O_RDWR | constants.O_CREAT));
    this.handles.set(part, handle);
    return { ...place, handle };
  }
}
