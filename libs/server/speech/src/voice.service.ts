import { Injectable } from '@nestjs/common';
import type { SpeakRequest } from '@postil/api-schema';
import { type Requester, tooSlow, Turns } from '@postil/heavy-work';
import { DomainError, Spool } from '@postil/server/platform';
import { findProgram, runProgram, shortLanguage } from './programs';

const WORDS_A_MINUTE = 160;
const TIME_LIMIT_MS = 10_000;
/** A request has its place until its reply is read. A sentence takes some 30 ms, so a whole class fits. */
const REQUESTS = { atOnce: 100, atOnceEach: 8, waitingEach: 100 };

/** Speech for devices that have no voice of their own. */
@Injectable()
export class VoiceService {
  private readonly requests = new Turns(REQUESTS);
  private readonly voices = new Turns({ atOnce: 2 });

  constructor(private readonly spool: Spool) {}

  get isInstalled(): boolean {
    return findProgram('espeak-ng') !== undefined;
  }

  /** Hands `send` the path of a WAV file, which may be tens of megabytes. */
  async speak(
    requester: Required<Requester>,
    { text, language, rate }: SpeakRequest,
    send: (path: string) => Promise<void>,
  ): Promise<void> {
    const program = findProgram('espeak-ng');
    if (!program)
      throw new DomainError('conflict', 'This server has no voice. Its admin can install espeak-ng.');
    // For a region that it lacks, it takes the nearest voice of the language.
    const voice = [shortLanguage(language), ...language.toLowerCase().split('-').slice(1)].join('-');
    const args = ['--stdin', '-b', '1', '-v', voice, '-s', String(Math.round(WORDS_A_MINUTE * rate))];
    // It takes double brackets for phonemes, and a control character for a command.
    const plain = text.replace(/\p{Cc}/gu, ' ').replace(/\[(?=\[)/g, '[ ');
    const record = async (path: string): Promise<void> => {
      const late = AbortSignal.timeout(TIME_LIMIT_MS);
      try {
        await runProgram(program, [...args, '-w', path], AbortSignal.any([requester.signal, late]), plain);
      } catch (error) {
        requester.signal.throwIfAborted();
        if (late.aborted) throw tooSlow();
        if (/voice/i.test((error as Error).message))
          throw new DomainError('not-found', `This server has no voice for the language "${voice}".`);
        throw error;
      }
    };
    await this.requests.run(requester, () =>
      this.spool.use(async (path) => {
        await this.voices.run(requester, () => record(path));
        await send(path);
      }),
    );
  }
}
