import { decodeText, encodeText } from '@postil/zim';

// How Xapian's glass format writes numbers and text. Bytes are held in strings, one in each character, so that keys
// compare with `<` and join with `+`.

export type Bytes = string;

/** What a reader throws at bytes that Xapian cannot have written. Its message completes "the index is damaged:". */
export class FormatError extends Error {}

/** Each byte is an argument of a call, and the stack holds only so many. */
const BYTES_PER_CALL = 8192;

export function toBytes(array: Uint8Array): Bytes {
  let bytes = '';
  for (let at = 0; at < array.length; at += BYTES_PER_CALL)
    bytes += Reflect.apply(String.fromCharCode, undefined, array.subarray(at, at + BYTES_PER_CALL));
  return bytes;
}

export function toArray(bytes: Bytes): Uint8Array {
  const array = new Uint8Array(bytes.length);
  for (let at = 0; at < bytes.length; at++) array[at] = bytes.charCodeAt(at);
  return array;
}

const NOT_ASCII = /[^\0-\x7f]/;

export const textToBytes = (text: string): Bytes => (NOT_ASCII.test(text) ? toBytes(encodeText(text)) : text);
export const bytesToText = (bytes: Bytes): string =>
  NOT_ASCII.test(bytes) ? decodeText(toArray(bytes)) : bytes;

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
    if (length < 0 || this.at + length > this.bytes.length) throw new FormatError('a record is cut short');
    return this.bytes.slice(this.at, (this.at += length));
  }

  rest(): Bytes {
    return this.take(this.bytes.length - this.at);
  }

  varint(): number {
    let value = 0;
    for (let scale = 1; this.at < this.bytes.length && scale < 2 ** 56; scale *= 128) {
      const byte = this.bytes.charCodeAt(this.at++);
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
    throw new FormatError('a number has no end');
  }

  counted(): Bytes {
    return this.take(this.varint());
  }

  bigEndian(length: number): number {
    if (this.at + length > this.bytes.length) throw new FormatError('a number is cut short');
    let value = 0;
    while (length-- > 0) value = value * 256 + this.bytes.charCodeAt(this.at++);
    return value;
  }

  sortable(): number {
    const extra = Math.clz32(~(this.bytes.charCodeAt(this.at) << 24));
    return this.bigEndian(extra + 2) % 2 ** (15 + 7 * extra);
  }
}
