import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspectModel, KNOWN_MODELS, ModelError, parseManifest, sustained } from '@postil/models';
import { completionsUrl } from '@postil/models/node';
import fc from 'fast-check';
import { temporaryFolder } from '../support/archives';
import { type TinyModel, writeTinyModel } from './tiny-models';

const folder = temporaryFolder();
const bytesOf = (options?: TinyModel) => readFileSync(writeTinyModel(join(folder, 'model.gguf'), options));
const inspect = (bytes: Buffer) =>
  inspectModel({ size: bytes.length, read: async (start, length) => bytes.subarray(start, start + length) });
const manifestOf = (quantisation: string) => ({ models: [{ ...KNOWN_MODELS[0], quantisation }] });

test.each(['int4', 'int8', '1-bit'] as const)(
  '%s is accepted in a manifest and in a file',
  async (format) => {
    expect(parseManifest(manifestOf(format)).models).toHaveLength(1);
    expect(await inspect(bytesOf({ format }))).toEqual({ kind: 'chat', quantisation: format });
  },
);

test.each(['fp16', 'bf16', 'fp32'] as const)('%s is refused in a manifest and in a file', async (format) => {
  expect(() => parseManifest(manifestOf(format))).toThrow(`${format} models are too large`);
  await expect(inspect(bytesOf({ format }))).rejects.toThrow(`${format} models are too large`);
});

test('a manifest cannot name a file outside the folder', () => {
  expect(() => parseManifest({ models: [{ ...KNOWN_MODELS[0], id: '../secret' }] })).toThrow(ModelError);
});

test('one part of a split model is refused, as is a reply that is no manifest', async () => {
  expect(await inspect(bytesOf({ parts: 1 }))).toMatchObject({ kind: 'chat' });
  await expect(inspect(bytesOf({ parts: 3 }))).rejects.toThrow('one part of a split model');
  expect(() => parseManifest(undefined)).toThrow('not a list of models');
});

test('a file that is cut short is refused, and a damaged header never throws anything else', async () => {
  const whole = bytesOf();
  for (const length of [0, 3, 20, 5000, whole.length - 20_000])
    await expect(inspect(whole.subarray(0, length))).rejects.toThrow(ModelError);
  await fc.assert(
    fc.asyncProperty(fc.nat(9000), fc.nat(255), async (at, value) => {
      const damaged = Buffer.from(whole).fill(value, at, at + 4);
      await inspect(damaged).catch((error) => expect(error).toBeInstanceOf(ModelError));
    }),
    { seed: 1, numRuns: 200 },
  );
});

test.each([
  ['a workstation', 22e9, 100e9, 40e9, 'gemma-4-e4b'],
  ['a laptop with 8 GB', 5.6e9, 100e9, 20e9, 'gemma-4-e2b'],
  ['a full disk', 22e9, 2e9, 40e9, 'qwen2.5-1.5b'],
  ['slow memory', 22e9, 100e9, 4e9, 'qwen2.5-1.5b'],
  ['a board with 1 GB', 0.7e9, 10e9, 2e9, 'bonsai-1.7b'],
  ['a board with 512 MB', 0.35e9, 10e9, 2e9, undefined],
])('the ladder picks for %s', (_, memoryBytes, freeDiskBytes, bytesPerSecond, id) => {
  const rungs = KNOWN_MODELS.filter(({ kind }) => kind === 'chat');
  expect(sustained(rungs, { memoryBytes, freeDiskBytes, bytesPerSecond }, false)[0]?.id).toBe(id);
});

test.each(['http://host:1', 'http://host:1/', 'http://host:1/v1/', 'http://host:1/v1/chat/completions'])(
  '%s names the same route',
  (address) => {
    expect(completionsUrl(address)).toBe('http://host:1/v1/chat/completions');
  },
);
