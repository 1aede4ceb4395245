import type { ByteSource } from '@postil/zim';
import { ModelError, type ModelKind, type Quantisation, unquantised } from './manifest';

export interface ModelFacts {
  kind: ModelKind;
  quantisation: Quantisation;
}

type Source = Pick<ByteSource, 'size' | 'read'>;

const GGUF_MAGIC = 0x46554747;
const WHISPER_MAGIC = 0x67676d6c;
/** The header holds the vocabulary, which takes some 15 MB in the largest. */
const HEADER_READS = [1 << 20, 16 << 20, 64 << 20];

// Numbered as ggml numbers its tensor types. Other quantised types have two to six bits, and count as int4.
const FLOAT_TYPES: Record<number, string> = { 0: 'fp32', 1: 'fp16', 28: 'fp64', 30: 'bf16' };
const ONE_BIT_TYPES = [19, 29, 34, 35, 41];
const EIGHT_BIT_TYPES = [8, 9, 15, 24];
const SCALAR_BYTES: Record<number, number> = {
  0: 1,
  1: 1,
  2: 2,
  3: 2,
  4: 4,
  5: 4,
  6: 4,
  7: 1,
  10: 8,
  11: 8,
  12: 8,
};
const [UINT16, STRING, ARRAY] = [2, 8, 9];

const damaged = (): ModelError => new ModelError('This model file is damaged or incomplete.');

/** Throws a `RangeError` on passing the end of its bytes. */
class Cursor {
  at = 0;

  constructor(private readonly view: DataView) {}

  u16(): number {
    return this.view.getUint16((this.at += 2) - 2, true);
  }

  u32(): number {
    return this.view.getUint32((this.at += 4) - 4, true);
  }

  u64(): number {
    return this.u32() + this.u32() * 2 ** 32;
  }

  skip(bytes: number): void {
    if ((this.at += bytes) > this.view.byteLength) throw new RangeError();
  }

  text(): string {
    const length = this.u64();
    this.skip(length);
    return new TextDecoder().decode(
      new Uint8Array(this.view.buffer, this.view.byteOffset + this.at - length, length),
    );
  }

  skipValues(type: number, count: number): void {
    if (type in SCALAR_BYTES) return this.skip(SCALAR_BYTES[type]! * count);
    if (type !== STRING) throw damaged();
    for (let left = count; left > 0; left--) this.skip(this.u64());
  }
}

function readGguf(cursor: Cursor, size: number): ModelFacts {
  if (cursor.u32() < 2) throw new ModelError('This GGUF file is in a version too old to load.');
  const [tensorCount, keyCount] = [cursor.u64(), cursor.u64()];
  let kind: ModelKind = 'chat';
  for (let left = keyCount; left > 0; left--) {
    const key = cursor.text();
    const type = cursor.u32();
    if (key.endsWith('.pooling_type')) kind = 'embedding';
    if (key === 'split.count' && type === UINT16) {
      if (cursor.u16() > 1)
        throw new ModelError(
          'This is one part of a split model. Join the parts with "llama-gguf-split --merge".',
        );
    } else if (type === ARRAY) cursor.skipValues(cursor.u32(), cursor.u64());
    else cursor.skipValues(type, 1);
  }

  // The tensors decide, not the file's name or its own word for its type.
  const weights = new Map<string, number>();
  let leastBytes = 0;
  for (let left = tensorCount; left > 0; left--) {
    cursor.skip(cursor.u64());
    let count = 1;
    for (let dimensions = cursor.u32(); dimensions > 0; dimensions--) count *= cursor.u64();
    const type = cursor.u32();
    const [format, leastBits] = FLOAT_TYPES[type]
      ? [FLOAT_TYPES[type], 16]
      : ONE_BIT_TYPES.includes(type)
        ? ['1-bit', 1]
        : EIGHT_BIT_TYPES.includes(type)
          ? ['int8', 8]
          : ['int4', 2];
    weights.set(format, (weights.get(format) ?? 0) + count);
    leastBytes = Math.max(leastBytes, cursor.u64() + (count * leastBits) / 8);
  }
  const [commonest] = [...weights].sort(([, a], [, b]) => b - a)[0] ?? [];
  if (!commonest || cursor.at + leastBytes > size) throw damaged();
  if (Object.values(FLOAT_TYPES).includes(commonest)) throw new ModelError(unquantised(commonest));
  return { kind, quantisation: commonest as Quantisation };
}

/** whisper.cpp's own format: ten sizes, then the type of its weights, with a version in the thousands. */
function readWhisper(cursor: Cursor): ModelFacts {
  cursor.skip(40);
  const type = cursor.u32() % 1000;
  if (type < 2) throw new ModelError(unquantised(FLOAT_TYPES[type]!));
  return { kind: 'speech', quantisation: type === 7 ? 'int8' : 'int4' };
}

/** What a model file holds, by its header. Throws a `ModelError` for one that Postil does not accept. */
export async function inspectModel(source: Source): Promise<ModelFacts> {
  for (const length of HEADER_READS) {
    const bytes = await source.read(0, Math.min(length, source.size));
    const cursor = new Cursor(new DataView(bytes.buffer, bytes.byteOffset, bytes.length));
    const magic = bytes.length >= 4 ? cursor.u32() : 0;
    if (magic !== GGUF_MAGIC && magic !== WHISPER_MAGIC)
      throw new ModelError('This is not a GGUF or whisper.cpp model file.');
    try {
      return magic === GGUF_MAGIC ? readGguf(cursor, source.size) : readWhisper(cursor);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
    }
  }
  throw damaged();
}
