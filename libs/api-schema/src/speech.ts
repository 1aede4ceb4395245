import { z } from 'zod';

export const MAX_SPOKEN_LENGTH = 1000;

/** Two or three letters, as in an archive's metadata or a browser's settings, perhaps with a region. */
const Language = z
  .string()
  .regex(/^[a-z]{2,3}(-[a-z0-9]{1,8}){0,3}$/i, 'A language is a code such as en or fra.');

export const SpeechStatus = z.object({
  transcription: z.enum(['whisper', 'pocketsphinx']).nullable(),
  voice: z.enum(['espeak-ng']).nullable(),
});
export type SpeechStatus = z.infer<typeof SpeechStatus>;

export const SpeakRequest = z.object({
  text: z
    .string()
    .trim()
    .min(1, 'There is nothing to read.')
    .max(MAX_SPOKEN_LENGTH, `At most ${MAX_SPOKEN_LENGTH} characters are read at a time.`),
  language: Language.default('en'),
  /** 1 is the usual pace. */
  rate: z.number().min(0.5).max(2.5).default(1),
});
export type SpeakRequest = z.infer<typeof SpeakRequest>;

/** Without a language, Whisper detects it and PocketSphinx takes it for English. */
export const TranscriptRequest = z.object({ language: Language.optional() });
export type TranscriptRequest = z.infer<typeof TranscriptRequest>;

/** The words themselves go into the annotation's note. */
export const Transcript = z.object({
  state: z.enum(['waiting', 'done', 'failed']),
  engine: z.string().nullable(),
  error: z.string().nullable(),
});
export type Transcript = z.infer<typeof Transcript>;
