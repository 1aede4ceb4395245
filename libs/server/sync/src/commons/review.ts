import {
  applyUpdates,
  authorsOf,
  everyAuthor,
  isWhollyBy,
  type NoteSpans,
  type Senders,
  type Sidecar,
  type Span,
  splitBySender,
  wordsOf,
} from '@postil/annotations';
import type { User } from '@postil/api-schema';
import * as Y from 'yjs';
import { addRange, type ClockRanges, covers, difference, normalized } from '../updates/clock-ranges';
import { allSpans, loadCommons, type NewRevision, type NoteVersion, versionOf } from './note-version';
import { BY_RESTORE, creditEarlier, creditUpdates, type SentUpdate } from './senders';

/** Deleting a paragraph key by key makes one revision, and not one for each key. */
export const SITTING_MS = 3_600_000;
/** A review stops once it has this much to save, and the next goes on from there. */
const REVISION_CHARACTERS = 8_000_000;

export interface LoggedUpdate extends SentUpdate {
  seq: number;
  at: number;
}

export interface KeptRevision {
  noteId: string;
  spans: NoteSpans;
  changedBy: string;
  at: number;
}

export interface ReviewTask {
  reviewed: Uint8Array[];
  /** Updates with no recorded sender, which come before all that have one, and the people who may have sent them. */
  earlier?: { log: Uint8Array[]; upTo: number; writers: User[] };
  fresh: LoggedUpdate[];
  senders: Senders;
  waitingFrom: string;
  recent: KeptRevision[];
}

export interface Review {
  upTo: number;
  senders: Senders;
  waitingFrom: string;
  revisions: NewRevision[];
  /** Notes that their only author purged, whose revisions of that author's own words go too. */
  withdrawn: { noteId: string; userId: string }[];
}

/** Replays new updates of a commons, and keeps each note as it was before someone spoilt another's part of it. */
export function reviewCommons({
  reviewed,
  earlier,
  fresh,
  senders,
  waitingFrom,
  recent,
}: ReviewTask): Review {
  const commons = loadCommons([...reviewed, ...(earlier?.log ?? [])]);
  if (earlier) creditEarlier(senders, earlier.log, commons, earlier.writers);
  const review: Review = { upTo: earlier?.upTo ?? 0, senders, waitingFrom, revisions: [], withdrawn: [] };
  const reviewer = new Reviewer(commons, review, recent);
  for (const turn of turnsOf(fresh)) {
    reviewer.take(turn);
    if (reviewer.keptCharacters > REVISION_CHARACTERS) break;
  }
  return review;
}

/** Runs of updates from one sender. Others' words can only lessen during one, so it is judged as a whole. */
function turnsOf(updates: LoggedUpdate[]): LoggedUpdate[][] {
  const turns: LoggedUpdate[][] = [];
  for (const update of updates) {
    const turn = turns.at(-1);
    if (turn?.[0]!.sender === update.sender && update.at - turn[0].at < SITTING_MS) turn.push(update);
    else turns.push([update]);
  }
  return turns;
}

interface Change {
  changedBy: string;
  at: number;
  /** Whose work the change may destroy with no revision. */
  ownerId?: string;
}

class Reviewer {
  keptCharacters = 0;
  private readonly versions = new Map<string, NoteVersion | undefined>();
  private readonly touched = new Set<string>();
  private readonly kept = new Map<string, KeptRevision[]>();

  constructor(
    private readonly commons: Sidecar,
    private readonly review: Review,
    recent: KeptRevision[],
  ) {
    for (const { id } of commons.all()) this.versions.set(id, versionOf(commons, id));
    commons.observe((ids) => ids.forEach((id) => this.touched.add(id)));
    recent.forEach((revision) => this.remember(revision));
  }

  take(turn: LoggedUpdate[]): void {
    const { review } = this;
    const { doc } = this.commons;
    const { sender, at, seq } = turn.at(-1)!;
    creditUpdates(review.senders, turn);
    // Operations can wait for words that are not written yet, and must not pass for the act of whoever writes them.
    const waiting = [doc.store.pendingStructs?.update, doc.store.pendingDs].flatMap((update) => update ?? []);
    doc.store.pendingStructs = doc.store.pendingDs = null;
    const updates = turn.map(({ update }) => update);
    this.apply(updates, Y.applyUpdate, { changedBy: sender, at, ownerId: sender });
    const leavesWaiting = Boolean(doc.store.pendingStructs ?? doc.store.pendingDs);
    this.apply(waiting, Y.applyUpdateV2, { changedBy: review.waitingFrom, at });
    if (leavesWaiting) review.waitingFrom = sender;
    review.upTo = seq;
  }

  private apply(updates: Uint8Array[], applyUpdate: typeof Y.applyUpdate, change: Change): void {
    const { commons } = this;
    commons.doc.transact(() => applyUpdates(commons.doc, updates, applyUpdate));
    for (const id of this.touched) {
      const [before, after] = [this.versions.get(id), versionOf(commons, id)];
      this.versions.set(id, after);
      if (before) this.judge(before, after, change);
    }
    this.touched.clear();
  }

  private judge(
    before: NoteVersion,
    after: NoteVersion | undefined,
    { changedBy, at, ownerId }: Change,
  ): void {
    const { senders, revisions, withdrawn } = this.review;
    const noteId = before.annotation.id;
    if (changedBy === BY_RESTORE) {
      // This purge was judged when it was first made, and its words may have been deleted from the history since.
      this.review.revisions = revisions.filter(({ annotation }) => annotation.id !== noteId);
      return;
    }
    const authors = authorsOf(before.spans, senders);
    if (ownerId !== undefined && isWhollyBy(authors, ownerId)) {
      if (!after) withdrawn.push({ noteId, userId: ownerId });
      return;
    }

    const atRisk = this.spoiltBy(before, after, ownerId);
    const isKept = ({ spans, ...kept }: KeptRevision): boolean =>
      kept.changedBy === changedBy &&
      Math.abs(at - kept.at) < SITTING_MS &&
      covers(rangesOf(allSpans(spans)), atRisk);
    if (atRisk.size === 0 || this.kept.get(noteId)?.some(isKept)) return;
    revisions.push({ ...before, authors: everyAuthor(authors), changedBy, at, purged: !after });
    this.remember({ noteId, spans: before.spans, changedBy, at });
    this.keptCharacters += JSON.stringify(before).length;
  }

  /** The operations that a revision must hold for this change to be undone. Adding before or after spoils nothing. */
  private spoiltBy(before: NoteVersion, after: NoteVersion | undefined, ownerId?: string): ClockRanges {
    const { senders } = this.review;
    if (!after) return rangesOf(allSpans(before.spans));
    const others = rangesOf(
      allSpans(before.spans)
        .flatMap((span) => splitBySender(span, senders))
        .flatMap(({ span, by }) => (by === ownerId ? [] : [span])),
    );
    const lost = difference(others, rangesOf(allSpans(after.spans)));
    if (lost.size > 0) return lost;
    let from = 0;
    for (const { words, by } of wordsOf(before.annotation.note, before.spans, senders)) {
      if (by === ownerId) continue;
      from = after.annotation.note.indexOf(words, from);
      if (from < 0) return others;
      from += words.length;
    }
    return lost;
  }

  private remember(revision: KeptRevision): void {
    if (!this.kept.get(revision.noteId)?.push(revision)) this.kept.set(revision.noteId, [revision]);
  }
}

function rangesOf(spans: Span[]): ClockRanges {
  const ranges: ClockRanges = new Map();
  for (const [client, clock, length] of spans) addRange(ranges, client, clock, clock + length);
  return normalized(ranges);
}
