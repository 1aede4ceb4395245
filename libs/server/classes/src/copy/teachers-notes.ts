import { Injectable } from '@nestjs/common';
import {
  type Annotation,
  type AnnotationDraft,
  editableDigest,
  fileIdOf,
  randomId,
  Sidecar,
  type Target,
} from '@postil/annotations';
import { ClipsService } from '@postil/server/annotations';
import { Database } from '@postil/server/platform';
import { Projector, SidecarLog } from '@postil/server/sync';
import * as Y from 'yjs';

interface Written {
  sidecar: string;
  /** The teacher's. */
  name: string;
  annotation: Annotation;
}

export interface NoteCopy {
  teacherId: string;
  fromLayerId: string;
  toLayerId: string;
  move(target: Target): Target;
}

/** Well under the largest update that the log takes. */
const BATCH_CHARACTERS = 100_000;

const keyOf = (sidecar: string, id: string): string => `${sidecar}/${id}`;

/** Without the replies whose thread leads through a learner's note, which is not copied. */
function wholeThreads(notes: Written[]): Written[] {
  const replies = new Map<string, Written[]>();
  for (const note of notes) {
    const { replyTo } = note.annotation;
    const key = replyTo ? keyOf(replyTo.sidecar, replyTo.id) : '';
    (replies.get(key) ?? replies.set(key, []).get(key)!).push(note);
  }
  const kept = replies.get('') ?? [];
  for (const { sidecar, annotation } of kept)
    for (const reply of replies.get(keyOf(sidecar, annotation.id)) ?? []) kept.push(reply);
  return kept;
}

/** Copies what a class's teachers wrote in one layer into one teacher's sidecar in another. */
@Injectable()
export class TeachersNotes {
  constructor(
    private readonly database: Database,
    private readonly projector: Projector,
    private readonly log: SidecarLog,
    private readonly clips: ClipsService,
  ) {}

  async copy({ teacherId, fromLayerId, toLayerId, move }: NoteCopy): Promise<void> {
    const notes = wholeThreads(await this.read(fromLayerId));
    const ids = new Map(notes.map(({ sidecar, annotation }) => [keyOf(sidecar, annotation.id), randomId()]));
    let [batch, size] = [new Sidecar(), 0];
    for (const note of notes) {
      const { id, target, reattached, linkTo, replyTo, ...rest } = note.annotation;
      const draft: AnnotationDraft = {
        ...{ ...rest, target: move(target) },
        ...{ reattached: reattached && move(reattached), linkTo: linkTo && move(linkTo) },
        replyTo: replyTo && { sidecar: teacherId, id: ids.get(keyOf(replyTo.sidecar, replyTo.id))! },
      };
      // A colleague's note keeps their name, as one from a file does.
      if (note.sidecar !== teacherId && (!rest.imported || rest.imported.own))
        draft.imported = { id: fileIdOf(id), creator: note.name, digest: editableDigest(note.annotation) };
      if (rest.audio) {
        const clip = await this.database.prisma.clip.findFirst({
          where: { layerId: fromLayerId, hash: rest.audio.hash },
        });
        await this.clips.save(teacherId, toLayerId, clip ? [clip] : []);
      }
      batch.add(draft, ids.get(keyOf(note.sidecar, id)));
      if ((size += JSON.stringify(draft).length) < BATCH_CHARACTERS && note !== notes.at(-1)) continue;
      await this.log.append(teacherId, toLayerId, teacherId, Y.encodeStateAsUpdate(batch.doc));
      [batch, size] = [new Sidecar(), 0];
    }
  }

  private async read(layerId: string): Promise<Written[]> {
    const rows = await this.projector.read(layerId, async ({ schema, epoch }) => {
      const { rows } = await this.database.pool.query<{
        sidecar: string;
        name: string;
        annotation: string | null;
      }>(
        `SELECT sidecar, name, annotation FROM ${schema}.layers l LEFT JOIN (
           ${schema}.notes n JOIN class_layers USING (layer_id)
           JOIN class_members m ON (m.class_id, m.user_id, m.role) = (class_layers.class_id, n.sidecar, 'teacher')
         ) ON n.layer_id = l.id AND NOT (binned OR spare OR hidden) AND signal IS NULL
         WHERE l.id = $1 AND l.epoch = $2 ORDER BY first_version`,
        [layerId, epoch],
      );
      return rows.length > 0 ? rows : undefined;
    });
    return rows.flatMap((row) =>
      row.annotation ? { ...row, annotation: JSON.parse(row.annotation) as Annotation } : [],
    );
  }
}
