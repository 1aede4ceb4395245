import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { ModelError } from '@postil/models';
import { ClipsService, StoredAnnotations } from '@postil/server/annotations';
import { Database, DomainError, Log, Queues } from '@postil/server/platform';
import { Recogniser } from './recogniser';
import { SpeechError } from './samples';
import { rowOf, TRANSCRIPTION_QUEUE, TranscriptsService, type VoiceNote } from './transcripts.service';

const TIME_LIMIT_MS = 30 * 60_000;

/** Adds the words of a recording to its note, where they sync, are searched and are edited like any others. */
@Injectable()
export class TranscriptionWorker implements OnModuleInit, OnModuleDestroy {
  private running?: AbortController;
  private isClosing = false;

  constructor(
    private readonly database: Database,
    private readonly queues: Queues,
    private readonly transcripts: TranscriptsService,
    private readonly annotations: StoredAnnotations,
    private readonly clips: ClipsService,
    private readonly recogniser: Recogniser,
    private readonly log: Log,
  ) {}

  async onModuleInit(): Promise<void> {
    this.queues.work<VoiceNote>(TRANSCRIPTION_QUEUE, ({ data }) => this.run(data));
    // Those that a stop cut short.
    const select = { layerId: true, sidecar: true, annotationId: true };
    for (const note of await this.database.prisma.transcription.findMany({
      where: { state: 'waiting' },
      select,
    }))
      this.transcripts.status(note).catch(() => {});
  }

  onModuleDestroy(): void {
    this.isClosing = true;
    this.running?.abort();
  }

  private async run(note: VoiceNote): Promise<void> {
    const rows = this.database.prisma.transcription;
    const row = await rows.findUnique({ where: rowOf(note) });
    if (row?.state !== 'waiting' || this.isClosing) return;
    const running = (this.running = new AbortController());
    const timer = setTimeout(() => running.abort(), TIME_LIMIT_MS);
    try {
      const engine = await this.transcribe(row.userId, note, row.language ?? undefined, running.signal);
      await rows.updateMany({ where: note, data: { state: 'done', engine } });
    } catch (err) {
      if (this.isClosing) return;
      const isExplained =
        err instanceof SpeechError || err instanceof ModelError || err instanceof DomainError;
      if (!isExplained) this.log.error({ err }, 'A recording could not be transcribed');
      const reason = isExplained ? err.message : 'The recording could not be transcribed.';
      const error = running.signal.aborted ? 'Transcribing this recording took too long.' : reason;
      await rows.updateMany({ where: note, data: { state: 'failed', error } });
    } finally {
      clearTimeout(timer);
    }
  }

  private async transcribe(
    userId: string,
    note: VoiceNote,
    language: string | undefined,
    signal: AbortSignal,
  ): Promise<string> {
    const using = await this.recogniser.choose(language);
    const bytes = await this.clips.readWhole(note.layerId, await this.transcripts.clipOf(userId, note));
    if (!bytes) throw new SpeechError('This recording was just erased.');
    const append = await this.recogniser.transcribe(using, bytes, language, signal);
    await this.annotations.edit(userId, note.layerId, note.sidecar, { id: note.annotationId, append });
    return using.engine;
  }
}
