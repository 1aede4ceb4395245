import { z } from 'zod';

export const QUANTISATIONS = ['1-bit', 'int4', 'int8'] as const;
export type Quantisation = (typeof QUANTISATIONS)[number];

export const MODEL_KINDS = ['chat', 'embedding', 'speech'] as const;
export type ModelKind = (typeof MODEL_KINDS)[number];

/** A model that cannot be used, or a request for one that cannot be met. The message is fit to show. */
export class ModelError extends Error {}

export const unquantised = (format: string): string =>
  `${format} models are too large for the machines that Postil is made for; use an int4, int8 or 1-bit file.`;

/** It becomes a file's name. */
export const ModelId = z.string().regex(/^[a-z0-9][a-z0-9._-]{0,99}$/, 'This is not the name of a model.');

export const ManifestEntry = z.object({
  id: ModelId,
  title: z.string().max(200),
  kind: z.enum(MODEL_KINDS),
  quantisation: z.enum(QUANTISATIONS, {
    error: ({ input }) =>
      /^(b?f|fp|float)(16|32)$/i.test(String(input))
        ? unquantised(String(input))
        : 'The quantisation of a model must be int4, int8 or 1-bit.',
  }),
  sizeBytes: z.number().positive(),
  /** May be relative to the manifest. */
  url: z.string(),
  /** Without it, `sizeBytes` is only an estimate. */
  sha256: z
    .string()
    .regex(/^[0-9a-f]{64}$/)
    .optional(),
});
export type ManifestEntry = z.infer<typeof ManifestEntry>;

export const Manifest = z.object({ models: z.array(ManifestEntry) });
export type Manifest = z.infer<typeof Manifest>;

export function parseManifest(json: unknown): Manifest {
  const { data, error } = Manifest.safeParse(json);
  if (data) return data;
  const { message, path } = error.issues[0]!;
  if (path.length === 0)
    throw new ModelError('The mirror sent something that is not a list of models in JSON.');
  throw new ModelError(
    message.endsWith('.') ? message : `The list of models is not valid at "${path.join('.')}".`,
  );
}

const published = (repository: string, file: string): string =>
  `https://huggingface.co/${repository}/resolve/main/${file}`;

/**
 * The chat models go from the largest to the smallest. No hash is pinned, since publishers replace
 * these files: a download is checked against the hash that its publisher gives at the time.
 */
export const KNOWN_MODELS: ManifestEntry[] = [
  {
    id: 'gemma-4-e4b',
    title: 'Gemma 4 E4B',
    kind: 'chat',
    quantisation: 'int4',
    sizeBytes: 4.98e9,
    url: published('unsloth/gemma-4-E4B-it-GGUF', 'gemma-4-E4B-it-Q4_K_M.gguf'),
  },
  {
    id: 'gemma-4-e2b',
    title: 'Gemma 4 E2B',
    kind: 'chat',
    quantisation: 'int4',
    sizeBytes: 3.11e9,
    url: published('unsloth/gemma-4-E2B-it-GGUF', 'gemma-4-E2B-it-Q4_K_M.gguf'),
  },
  {
    id: 'qwen2.5-1.5b',
    title: 'Qwen2.5 1.5B',
    kind: 'chat',
    quantisation: 'int4',
    sizeBytes: 1.12e9,
    url: published('Qwen/Qwen2.5-1.5B-Instruct-GGUF', 'qwen2.5-1.5b-instruct-q4_k_m.gguf'),
  },
  {
    id: 'bonsai-1.7b',
    title: 'Bonsai 1.7B',
    kind: 'chat',
    quantisation: '1-bit',
    sizeBytes: 249e6,
    url: published('prism-ml/Bonsai-1.7B-gguf', 'Bonsai-1.7B-Q1_0.gguf'),
  },
  {
    id: 'embeddinggemma-300m',
    title: 'EmbeddingGemma 300M',
    kind: 'embedding',
    quantisation: 'int8',
    sizeBytes: 334e6,
    url: published('ggml-org/embeddinggemma-300M-GGUF', 'embeddinggemma-300M-Q8_0.gguf'),
  },
  {
    id: 'whisper-base',
    title: 'Whisper base',
    kind: 'speech',
    quantisation: 'int8',
    sizeBytes: 82e6,
    url: published('ggerganov/whisper.cpp', 'ggml-base-q8_0.bin'),
  },
];

const fileNameOf = (location: string): string =>
  location
    .replace(/[?#].*/, '')
    .split(/[/\\]/)
    .at(-1)!;

/** The name under which a file or an address is installed: a known model's, or else one made from the file's. */
export function modelIdOf(location: string): string {
  const name = fileNameOf(location).toLowerCase();
  const known = KNOWN_MODELS.find(({ url }) => fileNameOf(url).toLowerCase() === name);
  const plain = name.replace(/\.(gguf|bin)(\.meta4)?$/, '').replace(/[^a-z0-9._-]+/g, '-');
  return known?.id ?? (plain.replace(/^[._-]+|[.-]+$/g, '').slice(0, 100) || 'model');
}

export const modelTitleOf = (id: string): string =>
  KNOWN_MODELS.find((known) => known.id === id)?.title ?? id;
