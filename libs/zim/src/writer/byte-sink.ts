/** Where an archive is written: a file, a set of parts, or memory. */
export interface ByteSink {
  write(offset: number, bytes: Uint8Array): Promise<void>;
  read(offset: number, length: number): Promise<Uint8Array>;
  /** Drops everything from `size` on. */
  truncate(size: number): Promise<void>;
  /** Returns once what was written would survive a power cut. */
  sync(): Promise<void>;
  /** Asks that the next `length` bytes, from `offset`, go into one file. */
  keepTogether?(offset: number, length: number): void;
}

/** For small archives. */
export class MemorySink implements ByteSink {
  private buffer = new Uint8Array(1 << 16);
  private size = 0;

  get bytes(): Uint8Array<ArrayBuffer> {
    return this.buffer.subarray(0, this.size);
  }

  async write(offset: number, bytes: Uint8Array): Promise<void> {
    const end = offset + bytes.length;
    if (end > this.buffer.length) {
      const larger = new Uint8Array(Math.max(end, this.buffer.length * 2));
      larger.set(this.bytes);
      this.buffer = larger;
    }
    this.buffer.set(bytes, offset);
    this.size = Math.max(this.size, end);
  }

  async read(offset: number, length: number): Promise<Uint8Array> {
    return this.bytes.slice(offset, offset + length);
  }

  async truncate(size: number): Promise<void> {
    this.buffer.fill(0, size);
    this.size = Math.min(this.size, size);
  }

  async sync(): Promise<void> {}
}
