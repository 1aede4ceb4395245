/** Somewhere outside memory for bytes. It answers at once, since a sort cannot wait. A gap reads as zeros. */
export interface Spill {
  write(offset: number, bytes: Uint8Array): void;
  read(offset: number, into: Uint8Array): void;
}

const LINE_BITS = 7;
const LINE = 1 << LINE_BITS;
/** A megabyte of numbers. */
const HELD_LINES = 2048;

/** A copy with twice the room. The system gives memory only to the part that is then written. */
export function grown(numbers: Uint32Array): Uint32Array<ArrayBuffer> {
  const larger = new Uint32Array(numbers.length * 2);
  larger.set(numbers);
  return larger;
}

/** Unsigned 32-bit numbers by position, each 0 until it is set. With a spill, they take at most a megabyte of memory. */
export class NumberList {
  private numbers = new Uint32Array(LINE);
  /** Once the list has outgrown its memory: which line of it each slot holds, and whether the spill lacks that. */
  private slots?: { lines: Uint32Array; changed: Uint8Array };
  private spilledLines = 0;

  constructor(private readonly spill?: Spill) {}

  at(position: number): number {
    const place = this.placeOf(position);
    return this.numbers[place]!;
  }

  set(position: number, value: number): void {
    const place = this.placeOf(position);
    this.numbers[place] = value;
    if (this.slots) this.slots.changed[place >>> LINE_BITS] = 1;
  }

  private placeOf(position: number): number {
    const line = position >>> LINE_BITS;
    while (position >= this.numbers.length && (!this.spill || this.numbers.length < HELD_LINES * LINE))
      this.numbers = grown(this.numbers);
    if (!this.slots && position < this.numbers.length) return position;

    const { lines, changed } = (this.slots ??= {
      lines: new Uint32Array(HELD_LINES).map((_, slot) => slot),
      changed: new Uint8Array(HELD_LINES).fill(1),
    });
    const slot = line % HELD_LINES;
    const held = lines[slot]!;
    if (held !== line) {
      const bytes = new Uint8Array(this.numbers.buffer, slot * LINE * 4, LINE * 4);
      if (changed[slot]) {
        this.spill!.write(held * bytes.length, bytes);
        this.spilledLines = Math.max(this.spilledLines, held + 1);
      }
      if (line < this.spilledLines) this.spill!.read(line * bytes.length, bytes);
      else bytes.fill(0);
      lines[slot] = line;
      changed[slot] = 0;
    }
    return slot * LINE + (position % LINE);
  }
}
