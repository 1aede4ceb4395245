import { concatBytes } from '../bytes';
import { type ByteSource, checkRange } from './byte-source';

export const MAX_PARTS = 26 * 26;

/** The letters that follow `.zim` in the name of a part: `aa`, `ab` … `zz`. */
export const partSuffix = (part: number): string =>
  String.fromCharCode(97 + Math.floor(part / 26), 97 + (part % 26));

/** The parts of a split archive, in order, read as one file. */
export class SplitSource implements ByteSource {
  readonly name: string;
  readonly size: number;
  readonly remote: boolean;

  constructor(private readonly parts: ByteSource[]) {
    this.name = parts[0]?.name.replace(/(?<=\.zim)aa$/i, '') ?? 'The archive';
    this.size = parts.reduce((sum, part) => sum + part.size, 0);
    this.remote = parts.some((part) => part.remote);
  }

  /** Opens `aa`, `ab` and so on, until `openPart` finds no more. */
  static async open(openPart: (suffix: string) => Promise<ByteSource | undefined>): Promise<SplitSource> {
    const parts: ByteSource[] = [];
    try {
      while (parts.length < MAX_PARTS) {
        const part = await openPart(partSuffix(parts.length));
        if (!part) break;
        parts.push(part);
      }
    } catch (error) {
      await new SplitSource(parts).close();
      throw error;
    }
    return new SplitSource(parts);
  }

  async read(offset: number, length: number): Promise<Uint8Array> {
    checkRange(this, offset, length);
    const pieces: Promise<Uint8Array>[] = [];
    let partStart = 0;
    for (const part of this.parts) {
      const from = Math.max(offset, partStart);
      const to = Math.min(offset + length, partStart + part.size);
      if (from < to) pieces.push(part.read(from - partStart, to - from));
      partStart += part.size;
    }
    return concatBytes(await Promise.all(pieces));
  }

  lend<Result>(
    offset: number,
    length: number,
    read: (descriptor: number, position: number) => Promise<Result>,
  ): Promise<Result> | undefined {
    for (const part of this.parts) {
      if (offset < part.size)
        return offset + length <= part.size ? part.lend?.(offset, length, read) : undefined;
      offset -= part.size;
    }
    return undefined;
  }

  async assertUnchanged(): Promise<void> {
    for (const part of this.parts) await part.assertUnchanged?.();
  }

  async close(): Promise<void> {
    await Promise.all(this.parts.map((part) => part.close()));
  }
}
