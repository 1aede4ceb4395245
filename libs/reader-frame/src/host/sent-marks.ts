import type { Mark, Placements } from '../article-frame.types';
import type { ToFrame } from '../messages';

/** What the frame has been told and has answered, so that only changes cross to it and back. */
export class SentMarks {
  private sent = new Map<string, string>();
  private readonly placements: Placements = new Map();
  private revision = 0;

  update(marks: Mark[]): ToFrame {
    const previous = this.sent;
    const changed: Mark[] = [];
    this.sent = new Map();
    // Field by field, since a caller's object may also hold the note, which must stay out of the frame.
    for (const {
      id,
      kind,
      color,
      mine,
      quote,
      position,
      page,
      area,
      archiveId,
      section,
      strokes,
      run,
    } of marks) {
      const mark = { id, kind, color, mine, quote, position, page, area, archiveId, section, strokes, run };
      const signature = JSON.stringify(mark);
      this.sent.set(id, signature);
      if (previous.get(id) !== signature) changed.push(mark);
    }
    const removed = [...previous.keys()].filter((id) => !this.sent.has(id));
    for (const id of removed) this.placements.delete(id);
    return { type: 'marks', revision: ++this.revision, changed, removed };
  }

  /** Every mark's place, once the frame has caught up with the last update. */
  record(revision: number, placed: [string, number | null][]): Placements | undefined {
    for (const [id, position] of placed) if (this.sent.has(id)) this.placements.set(id, position);
    return revision === this.revision ? new Map(this.placements) : undefined;
  }
}
