import * as decoding from 'lib0/decoding';

export class MalformedMessageError extends Error {
  override name = 'MalformedMessageError';
}

const utf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

export function readNumber(decoder: decoding.Decoder): number {
  let value = NaN;
  try {
    value = decoding.readVarUint(decoder);
  } catch {
    // Reported below, in our words.
  }
  if (Number.isSafeInteger(value)) return value;
  throw new MalformedMessageError('A number in the message is cut short or too large.');
}

/** A length or a count. Whatever it counts takes a byte at least, so it is checked before memory is taken. */
export function readCount(decoder: decoding.Decoder): number {
  const count = readNumber(decoder);
  if (count > decoder.arr.length - decoder.pos) throw new MalformedMessageError('The message is cut short.');
  return count;
}

/** A view of the message's own bytes, not a copy. */
export function readBytes(decoder: decoding.Decoder): Uint8Array {
  return decoding.readUint8Array(decoder, readCount(decoder));
}

export function readText(decoder: decoding.Decoder): string {
  const bytes = readBytes(decoder);
  try {
    return utf8.decode(bytes);
  } catch {
    throw new MalformedMessageError('Text in the message is not UTF-8.');
  }
}

/** Reads all of `bytes` with `read`, and refuses any that are left over. */
export function readWhole<T>(bytes: Uint8Array, read: (decoder: decoding.Decoder) => T): T {
  const decoder = decoding.createDecoder(bytes);
  const value = read(decoder);
  if (decoding.hasContent(decoder)) throw new MalformedMessageError('The message has bytes past its end.');
  return value;
}
