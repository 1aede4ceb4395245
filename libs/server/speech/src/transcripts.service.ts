import { Injectable } from '@nestjs/common';
import type { Transcript } from '@postil/api-schema';
import { ClipsService } from '@postil/server/annotations';
import { StoredAnnotations } from '@postil/server/notes';
import { Database, DomainError, Jobs } from '@postil/server/platform';
import { Recogniser } from './recogniser';

const MAX_WAITING_PER_USER = 20;

export interface VoiceNote {
  layerId: string;
  sidecar: string;
  annotationId: string;
}

export const rowOf = (note: VoiceNote): { layerId_sidecar_annotationId: VoiceNote } => ({
  layerId_sidecar_annotationId: note,
});

@Injectable()
export class TranscriptsService {
  constructor(
    private readonly database: Database,
    private readonly jobs: Jobs,
    private readonly annotations: StoredAnnotations,
    private readonly clips: ClipsService,
    private readonly recogniser: Recogniser,
  ) {}

  async request(userId: string, note: VoiceNote, language: string | undefined): Promise<Transcript> {
    await this.annotations.requireWriter(userId, note.layerId, note.sidecar);
    await this.recogniser.choose(language).catch((error: Error) => {
      throw new DomainError('conflict', error.message);
    });
    await this.clipOf(userId, note);
    const rows = this.database.prisma.transcription;
    const waiting = await rows.count({ where: { userId, state: 'waiting' } });
    if (waiting >= MAX_WAITING_PER_USER)
      throw new DomainError(
        'rate-limited',
        'Many of your recordings are waiting already, so try again later.',
        60,
      );
    const data = {
      userId,
      language: language ?? null,
      state: 'waiting',
      engine: null,
      error: null,
      place: waiting + 1,
    };
    await rows.upsert({ where: rowOf(note), create: { ...note, ...data }, update: data });
    this.jobs.wake('transcription');
    return this.status(note);
  }

  async status(note: VoiceNote): Promise<Transcript> {
    const row = await this.database.prisma.transcription.findUnique({ where: rowOf(note) });
    if (!row) throw new DomainError('not-found', 'Nobody has asked for this note to be transcribed.');
    return { state: row.state as Transcript['state'], engine: row.engine, error: row.error };
  }

  /** The hash of a voice note's audio. */
  async clipOf(userId: string, { layerId, sidecar, annotationId }: VoiceNote): Promise<string> {
    const annotation = await this.annotations.read(userId, layerId, sidecar, annotationId);
    if (annotation && !annotation.audio) throw new DomainError('invalid', 'This note has no recording.');
    if (!annotation?.audio || !(await this.clips.find(layerId, annotation.audio.hash)))
      throw new DomainError('not-found', 'This recording has not reached the server.');
    return annotation.audio.hash;
  }
}
