import { closeSync, openSync, readSync, truncateSync, writeFileSync } from 'node:fs';
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { type Bytes, counted, type Row, Scanner, varint } from '@postil/xapian/glass';
import { toBuffer, toBytes } from './latin1';

/** A merge holds this much of each run, unpacked. */
const FRAME_BYTES = 32 << 10;

type Join = (key: Bytes, earlier: Bytes, later: Bytes) => Bytes;

/** Sorted rows, compressed in frames. */
export class Run {
  private frames: Buffer[] = [];
  private readonly lengths: number[];
  private file?: string;

  constructor(rows: Iterable<Row>) {
    let [frame, previous] = ['', ''];
    const close = (): void => {
      // Copied, since zlib's result is a view of a much larger buffer.
      this.frames.push(Buffer.from(deflateRawSync(toBuffer(frame))));
      frame = '';
    };
    for (const { key, tag } of rows) {
      let shared = 0;
      while (shared < key.length && key[shared] === previous[shared]) shared++;
      frame += varint(shared) + counted(key.slice(shared)) + counted(tag);
      previous = key;
      if (frame.length >= FRAME_BYTES) close();
    }
    close();
    this.lengths = this.frames.map(({ length }) => length);
  }

  get bytes(): number {
    return this.lengths.reduce((sum, length) => sum + length, 0);
  }

  /** The first frame goes last, since a file can be shortened only at its end. */
  moveTo(file: string): void {
    writeFileSync(file, Buffer.concat(this.frames.toReversed()));
    [this.file, this.frames] = [file, []];
  }

  /** The last reading gives the disk back as it goes. */
  *rows(isLastReading: boolean): Generator<Row> {
    let [start, key] = [this.bytes, ''];
    for (const [at, length] of this.lengths.entries()) {
      start -= length;
      const packed = this.file ? readAt(this.file, start, length) : this.frames[at]!;
      if (this.file && isLastReading) truncateSync(this.file, start);
      for (const frame = new Scanner(toBytes(inflateRawSync(packed))); !frame.isDone;) {
        key = key.slice(0, frame.varint()) + frame.counted();
        yield { key, tag: frame.counted() };
      }
    }
  }
}

/** No file stays open, as there may be more runs than a process may have open files. */
function readAt(file: string, start: number, length: number): Buffer {
  const bytes = Buffer.alloc(length);
  const handle = openSync(file, 'r');
  try {
    readSync(handle, bytes, 0, length, start);
  } finally {
    closeSync(handle);
  }
  return bytes;
}

export function mergeRows(sequences: Generator<Row>[], join: Join): Generator<Row> {
  if (sequences.length === 1) return sequences[0]!;
  const half = sequences.length >> 1;
  return mergeTwo(mergeRows(sequences.slice(0, half), join), mergeRows(sequences.slice(half), join), join);
}

function* mergeTwo(earlier: Generator<Row>, later: Generator<Row>, join: Join): Generator<Row> {
  let next = later.next();
  for (const row of earlier) {
    for (; !next.done && next.value.key < row.key; next = later.next()) yield next.value;
    if (next.done || next.value.key !== row.key) yield row;
    else {
      yield { key: row.key, tag: join(row.key, row.tag, next.value.tag) };
      next = later.next();
    }
  }
  for (; !next.done; next = later.next()) yield next.value;
}
