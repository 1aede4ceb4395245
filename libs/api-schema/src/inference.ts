import { parseUrl } from '@postil/network';
import { z } from 'zod';

export const MAX_QUESTION_LENGTH = 2000;
export const MAX_SELECTION_LENGTH = 20_000;
export const MAX_HISTORY_TURNS = 50;

/** Many clients send null, or nothing between quotes, for a field that they leave out. */
const optional = <Schema extends z.ZodType>(
  schema: Schema,
): ReturnType<typeof z.preprocess<unknown, z.ZodOptional<Schema>>> =>
  z.preprocess((value) => (value === null || value === '' ? undefined : value), schema.optional());

export const QuestionText = z
  .string()
  .trim()
  .min(1, 'Type a question.')
  .max(MAX_QUESTION_LENGTH, `A question may have at most ${MAX_QUESTION_LENGTH} characters.`);

export const ChatRequest = z.object({
  /** An archive's UUID or name, or a work. */
  zimId: z.string().min(1),
  question: QuestionText,
  /** Keeps to this article. */
  path: optional(z.string().max(2000)),
  /** Text that the reader selected. */
  passage: optional(
    z.string().max(MAX_SELECTION_LENGTH, `A selection may have at most ${MAX_SELECTION_LENGTH} characters.`),
  ),
  /** Earlier turns, oldest first, each with the path of its first citation. The server keeps none. */
  history: optional(
    z
      .array(
        z.object({ question: QuestionText, answer: z.string().default(''), path: z.string().optional() }),
      )
      .max(MAX_HISTORY_TURNS),
  ),
  route: optional(z.enum(['local', 'cloud'])),
  /** For the local route: `auto`, `quotations`, or an id from `InferenceStatus.models`. */
  model: optional(z.string().max(200)),
  /** For the cloud route: from the preview of this very request. */
  confirmation: optional(z.string().max(100)),
});
export type ChatRequest = z.infer<typeof ChatRequest>;

export const ChatCitation = z.object({
  path: z.string(),
  /** Word for word from the article, and at most 1,200 characters. */
  exact: z.string(),
  prefix: z.string(),
  suffix: z.string(),
  position: z.number(),
  title: z.string(),
  /** In a PDF, counted from 1. */
  page: z.number().optional(),
  section: z.string(),
  /** The sentence of `exact` that matters most. */
  focus: z.string(),
});

export const ChatReply = z.object({
  answer: z.string(),
  engine: z.enum(['quotations', 'llama.cpp', 'llama.cpp-wasm', 'openai-compatible', 'openrouter']),
  location: z.enum(['device', 'server', 'cloud']),
  model: z.string().optional(),
  citations: z.array(ChatCitation),
  /** Why a better engine did not answer, or that not all of the archive was searched. */
  notice: z.string().optional(),
  /** The model reached its limit of tokens or time. */
  isCutShort: z.boolean().optional(),
});
export type ChatReply = z.infer<typeof ChatReply>;

export const ChatPreparation = ChatRequest.pick({ zimId: true, path: true });
export type ChatPreparation = z.infer<typeof ChatPreparation>;

export const CloudPreview = z.object({
  host: z.string(),
  model: z.string(),
  /** Empty if no passage matches, and then nothing would be sent. */
  messages: z.array(z.object({ role: z.string(), content: z.string() })),
  confirmation: z.string(),
});
export type CloudPreview = z.infer<typeof CloudPreview>;

/** The id of the OpenAI-compatible server that the admin named. No model file can have it. */
export const MODEL_SERVER = '@server';

export const InferenceStatus = z.object({
  /** What the caller may choose from, in the order that `auto` tries them. */
  models: z.array(
    z.object({
      id: z.string(),
      title: z.string(),
      shortfall: z.enum(['memory', 'disk', 'speed']).optional(),
    }),
  ),
  cloud: z.object({
    allowed: z.boolean(),
    optedIn: z.boolean(),
    hasOwnKey: z.boolean(),
    hasSharedKey: z.boolean(),
  }),
});
export type InferenceStatus = z.infer<typeof InferenceStatus>;

/** Left out, the stored key stays. Null removes it. */
const NewKey = z
  .string()
  .trim()
  .regex(/^[!-~]{1,500}$/, 'A key is one word of plain letters, digits and signs.')
  .nullable()
  .optional();

export const CloudConsent = z.object({ optedIn: z.boolean(), key: NewKey });
export type CloudConsent = z.infer<typeof CloudConsent>;

export const ServerAddress = z
  .string()
  .trim()
  .max(2000)
  .refine(
    (text) => /^https?:\/\/[^@/]+(\/|$)/i.test(text) && parseUrl(text) !== undefined,
    'An address starts with http:// or https://, and holds no password.',
  );

const ModelName = z.string().trim().min(1, 'Name the model.').max(200);

export const InferenceSettingsChange = z.object({
  server: z.object({ url: ServerAddress, model: ModelName, key: NewKey }).nullable().optional(),
  cloud: z.object({ allowed: z.boolean(), model: ModelName.optional(), key: NewKey }).optional(),
});
export type InferenceSettingsChange = z.infer<typeof InferenceSettingsChange>;

export const ModelState = z.object({
  id: z.string(),
  title: z.string(),
  kind: z.enum(['chat', 'embedding', 'speech']),
  quantisation: z.string(),
  sizeBytes: z.number(),
  state: z.enum(['available', 'downloading', 'failed', 'installed']),
  doneBytes: z.number().optional(),
  error: z.string().optional(),
  /** The largest chat model that the machine should sustain. */
  recommended: z.boolean(),
  shortfall: z.enum(['memory', 'disk', 'speed']).optional(),
  tokensPerSecond: z.number().optional(),
});
export type ModelState = z.infer<typeof ModelState>;

export const InferenceSettings = z.object({
  server: z.object({ url: z.string(), model: z.string(), hasKey: z.boolean() }).nullable(),
  cloud: z.object({ allowed: z.boolean(), model: z.string().nullable(), hasKey: z.boolean() }),
  machine: z.object({ memoryBytes: z.number(), freeDiskBytes: z.number(), bytesPerSecond: z.number() }),
  engines: z.object({ llama: z.boolean(), whisper: z.boolean() }),
  models: z.array(ModelState),
  /** Files in the models folder that cannot be used. */
  problems: z.array(z.object({ file: z.string(), reason: z.string() })),
});
export type InferenceSettings = z.infer<typeof InferenceSettings>;

/** With a mirror, another Postil's address, the model comes from there and not from its publisher. */
export const ModelDownloadRequest = z.object({ mirror: optional(ServerAddress) });
export type ModelDownloadRequest = z.infer<typeof ModelDownloadRequest>;
