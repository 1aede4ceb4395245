import { Injectable } from '@nestjs/common';
import type { SpeakRequest } from '@postil/api-schema';
import { DomainError } from '@postil/server/platform';
import pLimit from 'p-limit';
import { findProgram, runProgram, shortLanguage } from './programs';

const WORDS_A_MINUTE = 160;
const TIME_LIMIT_MS = 10_000;
/** A sentence takes some 30 ms, so a whole class fits. */
const MAX_WAITING = 100;
const WAV_HEADER_BYTES = 44;

/** Speech for devices that have no voice of their own. */
@Injectable()
export class VoiceService {
  private readonly inTurn = pLimit(2);

  get isInstalled(): boolean {
    return findProgram('espeak-ng') !== undefined;
  }

  /** A WAV file. */
  async speak({ text, language, rate }: SpeakRequest): Promise<Buffer> {
    const program = findProgram('espeak-ng');
    if (!program)
      throw new DomainError('conflict', 'This server has no voice. Its admin can install espeak-ng.');
    if (this.inTurn.pendingCount >= MAX_WAITING)
      throw new DomainError('unavailable', 'The server is reading to many people, so try again shortly.');
    // For a region that it lacks, it takes the nearest voice of the language.
    const voice = [shortLanguage(language), ...language.toLowerCase().split('-').slice(1)].join('-');
    const args = [
      '--stdin',
      '--stdout',
      '-b',
      '1',
      '-v',
      voice,
      '-s',
      String(Math.round(WORDS_A_MINUTE * rate)),
    ];
    // It takes double brackets for phonemes, and a control character for a command.
    const plain = text.replace(/\p{Cc}/gu, ' ').replace(/\[(?=\[)/g, '[ ');
    const wav = await this.inTurn(() =>
      runProgram(program, args, AbortSignal.timeout(TIME_LIMIT_MS), plain),
    ).catch((error: Error) => {
      if (/voice/i.test(error.message))
        throw new DomainError('not-found', `This server has no voice for the language "${voice}".`);
      throw error;
    });
    // Writing to a pipe, it cannot go back to fill in the sizes.
    wav.writeUInt32LE(wav.length - 8, 4);
    wav.writeUInt32LE(wav.length - WAV_HEADER_BYTES, WAV_HEADER_BYTES - 4);
    return wav;
  }
}
