import { Injectable, type OnModuleInit } from '@nestjs/common';
import { ModelError } from '@postil/models';
import { ClipsService } from '@postil/server/annotations';
import { StoredAnnotations } from '@postil/server/notes';
import { Database, DomainError, Jobs, Log } from '@postil/server/platform';
import { Recogniser } from './recogniser';
import { SpeechError } from './samples';
import { rowOf, TranscriptsService, type VoiceNote } from './transcripts.service';

const TIME_LIMIT_MS = 30 * 60_000;

/** Adds the words of a recording to its note, where they sync, are searched and are edited like any others. */
@Injectable()
export class TranscriptionWorker implements OnModuleInit {
  constructor(
    private readonly database: Database,
    private readonly jobs: Jobs,
    private readonly transcripts: TranscriptsService,
    private readonly annotations: StoredAnnotations,
    private readonly clips: ClipsService,
    private readonly recogniser: Recogniser,
    private readonly log: Log,
  ) {}

  onModuleInit(): void {
    const waiting = {
      where: { state: 'waiting' },
      select: { layerId: true, sidecar: true, annotationId: true },
      orderBy: { place: 'asc' },
    } as const;
    this.jobs.define('transcription', {
      pending: async () =>
        (await this.database.prisma.transcription.findMany(waiting)).map((note) => JSON.stringify(note)),
      run: (key, signal) => this.run(JSON.parse(key) as VoiceNote, signal),
    });
  }

  private async run(note: VoiceNote, interrupted: AbortSignal): Promise<void> {
    const rows = this.database.prisma.transcription;
    const row = await rows.findUnique({ where: rowOf(note) });
    if (row?.state !== 'waiting') return;
    const late = AbortSignal.timeout(TIME_LIMIT_MS);
    try {
      const signal = AbortSignal.any([interrupted, late]);
      const engine = await this.transcribe(row.userId, note, row.language ?? undefined, signal);
      await rows.updateMany({ where: note, data: { state: 'done', engine } });
    } catch (err) {
      if (interrupted.aborted) return;
      const isExplained =
        err instanceof SpeechError || err instanceof ModelError || err instanceof DomainError;
      if (!isExplained) this.log.error({ err }, 'A recording could not be transcribed');
      const reason = isExplained ? err.message : 'The recording could not be transcribed.';
      const error = late.aborted ? 'Transcribing this recording took too long.' : reason;
      await rows.updateMany({ where: note, data: { state: 'failed', error } });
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
