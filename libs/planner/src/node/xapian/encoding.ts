// How Xapian's glass format writes numbers and text. Bytes are held in strings, one in each character, so that keys
// compare with `<` and join with `+`.

export type Bytes = string;

export const toBytes = (buffer: Uint8Array): Bytes =>
  Buffer.from(buffer.buffer, buffer.byteOffset, buffer.length).toString('latin1');
export const toBuffer = (bytes: Bytes): Buffer => Buffer.from(bytes, 'latin1');

/** Seven bits to a byte, the lowest first. */
export function varint(value: number): Bytes {
  let bytes = '';
  for (; value >= 128; value = Math.floor(value / 128)) bytes += String.fromCharCode(128 + (value % 128));
  return bytes + String.fromCharCode(value);
}

export const counted = (bytes: Bytes): Bytes => varint(bytes.length) + bytes;

export function bigEndian(value: number, length: number): Bytes {
  let bytes = '';
  for (; length > 0; length--, value = Math.floor(value / 256))
    bytes = String.fromCharCode(value % 256) + bytes;
  return bytes;
}

/** For keys: two bytes, and one more for each leading 1 bit, so that larger numbers sort later. */
export function sortable(value: number): Bytes {
  let extra = 0;
  while (value >= 2 ** (15 + 7 * extra)) extra++;
  return bigEndian(value + (256 - 2 ** (8 - extra)) * 256 ** (extra + 1), extra + 2);
}

export class Scanner {
  constructor(
    private readonly bytes: Bytes,
    public at = 0,
  ) {}

  get isDone(): boolean {
    return this.at >= this.bytes.length;
  }

  take(length: number): Bytes {
    return this.bytes.slice(this.at, (this.at += length));
  }

  rest(): Bytes {
    return this.take(this.bytes.length - this.at);
  }

  varint(): number {
    let value = 0;
    for (let scale = 1; !this.isDone; scale *= 128) {
      const byte = this.bytes.charCodeAt(this.at++);
      value += (byte % 128) * scale;
      if (byte < 128) return value;
    }
    throw new RangeError('A number in the search index is cut short');
  }

  counted(): Bytes {
    return this.take(this.varint());
  }

  bigEndian(length: number): number {
    let value = 0;
    while (length-- > 0) value = value * 256 + this.bytes.charCodeAt(this.at++);
    return value;
  }

  sortable(): number {
    const extra = Math.clz32(~(this.bytes.charCodeAt(this.at) << 24));
    return this.bigEndian(extra + 2) % 2 ** (15 + 7 * extra);
  }
}
