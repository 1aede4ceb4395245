import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { hasAddOn } from '@postil/models/node';
import { describeWith, projectRoot } from '../support/shared-data';

/** Where `postil models engine NAME --data-dir tmp` puts them. */
export const ENGINES = join(projectRoot, 'tmp/engines');
export const describeWithEngine = (name: 'llama' | 'whisper') =>
  describeWith(`"npx postil models engine ${name} --data-dir tmp"`, hasAddOn(ENGINES, name));

const WIDTH = 128;
/** ggml's number for the type, and the bytes that 128 weights take in it. */
const FORMATS = {
  fp32: [0, 512],
  fp16: [1, 256],
  bf16: [30, 256],
  int4: [2, 72],
  int8: [8, 136],
  '1-bit': [41, 18],
} as const;
type Format = keyof typeof FORMATS;

const u32 = (value: number) => Buffer.from(new Uint32Array([value]).buffer);
const u64 = (value: number) => Buffer.from(new BigUint64Array([BigInt(value)]).buffer);
const f32 = (...values: number[]) => Buffer.from(new Float32Array(values).buffer);
const text = (value: string) => Buffer.concat([u64(Buffer.byteLength(value)), Buffer.from(value)]);
const padded = (bytes: Buffer) => Buffer.concat([bytes, Buffer.alloc(-bytes.length & 31)]);

/** An int8 row that is zero but for one column. Each block of 32 has a half-precision scale, here 1. */
function oneHot(column: number | undefined) {
  const row = Buffer.alloc(FORMATS.int8[1]);
  if (column === undefined) return row;
  const block = Math.floor(column / 32) * 34;
  row.writeUInt16LE(0x3c00, block);
  row.writeInt8(8, block + 2 + (column % 32));
  return row;
}

export interface TinyModel {
  /** What it answers to anything, a word to a token. */
  says?: string;
  /** It says so again and again. */
  endless?: boolean;
  /** Makes it an embedding model, to which the words of each group mean the same. */
  synonyms?: string[][];
  format?: Format;
  layers?: number;
  /** It claims to be one of this many files. */
  parts?: number;
  architecture?: string;
}

/**
 * Writes a real Llama of some 200 KB. Its layers add nothing, and its output weights lead from each word to the next,
 * so its answer is known, and comes through llama.cpp's own loader, tokeniser and sampler.
 */
export function writeTinyModel(file: string, options: TinyModel = {}) {
  const {
    says = 'The tiny model has read every passage and so it answers [1]',
    endless,
    synonyms,
    format = 'int4',
  } = options;
  const { layers = 1, architecture = 'llama' } = options;
  const words = synonyms?.flat() ?? says.split(' ').map((word) => ` ${word}`);
  const bytes = Array.from(
    { length: 256 },
    (_, byte) => `<0x${byte.toString(16).toUpperCase().padStart(2, '0')}>`,
  );
  const tokens = ['<unk>', '<s>', '</s>', '▁', ...bytes, ...words];
  const types = [2, 3, 3, 1, ...bytes.map(() => 6), ...words.map(() => 4)];
  const firstWord = tokens.length - words.length;
  const columnOf = (token: number) =>
    token < firstWord
      ? synonyms
        ? undefined
        : 0
      : 1 + (synonyms?.findIndex((group) => group.includes(tokens[token]!)) ?? token - firstWord);
  const follows = (token: number) =>
    token >= firstWord ? token - firstWord : token === 2 && !endless ? words.length : undefined;
  const inputs = tokens.map((_, token) =>
    oneHot(endless && token === tokens.length - 1 ? 0 : columnOf(token)),
  );

  const ones = { shape: [WIDTH], type: 0, data: f32(...Array<number>(WIDTH).fill(1)) };
  const zeros = (columns: number, rows: number) => ({
    shape: [columns, rows],
    type: FORMATS[format][0],
    data: Buffer.alloc((FORMATS[format][1] * columns * rows) / 128),
  });
  const table = (rows: Buffer[]) => ({
    shape: [WIDTH, rows.length],
    type: FORMATS.int8[0],
    data: Buffer.concat(rows),
  });
  const layer = {
    ...{ attn_norm: ones, ffn_norm: ones },
    ...Object.fromEntries(['q', 'k', 'v', 'output'].map((name) => [`attn_${name}`, zeros(WIDTH, WIDTH)])),
    ...{ ffn_gate: zeros(WIDTH, 256), ffn_up: zeros(WIDTH, 256), ffn_down: zeros(256, WIDTH) },
  };
  const tensors = Object.entries({
    token_embd: table(inputs),
    output_norm: ones,
    output: table(tokens.map((_, token) => oneHot(follows(token)))),
  }).concat(
    Array.from({ length: layers }, (_, at) =>
      Object.entries(layer).map(([name, tensor]): [string, typeof ones] => [`blk.${at}.${name}`, tensor]),
    ).flat(),
  );

  const whole = (value: number) => [u32(4), u32(value)];
  const string = (value: string) => [u32(8), text(value)];
  const array = (type: number, items: Buffer[]) => [u32(9), u32(type), u64(items.length), ...items];
  const metadata = Object.entries({
    'general.architecture': string(architecture),
    'llama.context_length': whole(4096),
    'llama.embedding_length': whole(WIDTH),
    'llama.block_count': whole(layers),
    'llama.feed_forward_length': whole(256),
    'llama.attention.head_count': whole(2),
    'llama.attention.layer_norm_rms_epsilon': [u32(6), f32(1e-5)],
    ...(synonyms && { 'llama.pooling_type': whole(1) }),
    ...(options.parts && { 'split.count': [u32(2), Buffer.of(options.parts, 0)] }),
    'tokenizer.ggml.model': string('llama'),
    'tokenizer.ggml.tokens': array(8, tokens.map(text)),
    'tokenizer.ggml.scores': array(
      6,
      tokens.map(() => f32(0)),
    ),
    'tokenizer.ggml.token_type': array(5, types.map(u32)),
    'tokenizer.chat_template': string(
      "{% for message in messages %}{{ message['role'] }}:\n{{ message['content'] }}\n{% endfor %}{% if add_generation_prompt %}assistant:\n{% endif %}",
    ),
  });

  let offset = 0;
  const directory = tensors.flatMap(([name, { shape, type, data }]) => {
    const entry = [text(`${name}.weight`), u32(shape.length), ...shape.map(u64), u32(type), u64(offset)];
    offset += padded(data).length;
    return entry;
  });
  const header = [Buffer.from('GGUF'), u32(3), u64(tensors.length), u64(metadata.length)];
  const pairs = metadata.flatMap(([key, value]) => [text(key), ...value]);
  const front = padded(Buffer.concat([...header, ...pairs, ...directory]));
  writeFileSync(file, Buffer.concat([front, ...tensors.map(([, { data }]) => padded(data))]));
  return file;
}

/** A whisper.cpp file with a header and no weights, which whisper.cpp loads for tests, and in which it hears nothing. */
export function writeEmptyWhisper(file: string) {
  const [vocabulary, bands, bins, int8] = [51_865, 80, 201, 2007];
  const sizes = [vocabulary, 1500, 64, 1, 1, 448, 64, 1, 1, bands, int8];
  const filters = [u32(bands), u32(bins), Buffer.alloc(4 * bands * bins)];
  writeFileSync(
    file,
    Buffer.concat([u32(0x67676d6c), ...sizes.map(u32), ...filters, u32(1), u32(1), Buffer.from(' ')]),
  );
}
