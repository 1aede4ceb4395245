import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Injectable } from '@nestjs/common';
import { SERVER, TaskPool } from '@postil/heavy-work';
import { EngineProcess, hasAddOn, ModelStore } from '@postil/models/node';
import type { AudioTasks } from './decode-audio';
import { findPocketSphinx, pocketSphinx } from './pocket-sphinx';
import { findProgram, inScratchFolder, runProgram, shortLanguage } from './programs';
import { MAX_SECONDS, SAMPLE_RATE, SpeechError, TOO_LONG } from './samples';

export type Recognition = { engine: 'whisper'; model: string } | { engine: 'pocketsphinx'; program: string };

const NO_RECOGNISER =
  'This server cannot transcribe yet. Its admin can install the Debian packages pocketsphinx and pocketsphinx-en-us for English, or run "postil models engine whisper" and "postil models add whisper-base" for many languages.';

async function decodeWithFfmpeg(bytes: Uint8Array, signal: AbortSignal): Promise<Uint8Array> {
  const ffmpeg = findProgram('ffmpeg');
  if (!ffmpeg)
    throw new SpeechError(
      'This recording is damaged, or in a format that needs ffmpeg installed on the server.',
    );
  // Only plain containers: a playlist would have ffmpeg open whatever it names.
  const safely = [
    '-protocol_whitelist',
    'file',
    '-format_whitelist',
    'mov,mp3,aac,ogg,flac,wav,matroska,amr',
  ];
  const output = ['-t', String(MAX_SECONDS + 1), '-ac', '1', '-ar', String(SAMPLE_RATE), '-f', 's16le', '-'];
  return inScratchFolder(async (folder) => {
    const file = join(folder, 'recording');
    await writeFile(file, bytes);
    return runProgram(ffmpeg, ['-v', 'error', ...safely, '-i', file, ...output], signal);
  }).catch(() => {
    throw new SpeechError('This recording is damaged.');
  });
}

async function samplesOf(bytes: Uint8Array, signal: AbortSignal): Promise<Uint8Array> {
  const pool = new TaskPool<AudioTasks>({
    script: new URL('./decode-audio.js', import.meta.url),
    atOnce: 1,
    timeMs: 300_000,
    memoryMb: 1536,
  });
  const decoded = await pool.run({ ...SERVER, signal }, 'decodeAudio', [bytes]).finally(() => pool.close());
  const samples = decoded === 'unknown' ? await decodeWithFfmpeg(bytes, signal) : decoded;
  if (samples === 'too-long' || samples.length > 2 * SAMPLE_RATE * MAX_SECONDS)
    throw new SpeechError(TOO_LONG);
  return samples;
}

/** Turns a recording into words with the best engine that is installed. */
@Injectable()
export class Recogniser {
  constructor(private readonly store: ModelStore) {}

  async find(): Promise<Recognition | undefined> {
    const [model] = hasAddOn(this.store.enginesFolder, 'whisper') ? await this.store.list('speech') : [];
    if (model) return { engine: 'whisper', model: model.file };
    const program = findPocketSphinx();
    return program ? { engine: 'pocketsphinx', program } : undefined;
  }

  /** Throws unless an installed engine knows the language. */
  async choose(language: string | undefined): Promise<Recognition> {
    const found = await this.find();
    if (!found) throw new SpeechError(NO_RECOGNISER);
    if (found.engine === 'pocketsphinx' && language && shortLanguage(language) !== 'en')
      throw new SpeechError(
        'This server can transcribe only English. For other languages, its admin can run "postil models engine whisper" and "postil models add whisper-base".',
      );
    return found;
  }

  async transcribe(
    using: Recognition,
    bytes: Uint8Array,
    language: string | undefined,
    signal: AbortSignal,
  ): Promise<string> {
    const samples = await samplesOf(bytes, signal);
    const heard =
      using.engine === 'whisper'
        ? await this.whisper(using.model, samples, language && shortLanguage(language), signal)
        : await pocketSphinx(using.program, samples, signal);
    const words = heard
      .replaceAll('[BLANK_AUDIO]', '')
      .replace(/[\s\0]+/g, ' ')
      .trim();
    if (!words) throw new SpeechError('No words were recognised in this recording.');
    return words;
  }

  private async whisper(
    file: string,
    samples: Uint8Array,
    language: string | undefined,
    signal: AbortSignal,
  ): Promise<string> {
    const engine = new EngineProcess(this.store.enginesFolder);
    let heard = '';
    try {
      for await (const text of engine.run({ do: 'transcribe', file, samples, language }, signal))
        heard += text;
      return heard;
    } finally {
      engine.close();
    }
  }
}
