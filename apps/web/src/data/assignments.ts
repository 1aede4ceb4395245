import { isAssignedIn, pageOf, placeOf } from '@postil/annotations';
import type { Assignment, Progress, SchoolClass } from '@postil/api-schema';
import { pdfPagePath } from '@postil/documents/core';
import { authorsOfEntry } from '@postil/sync-client';
import { COMMONS } from '@postil/sync-protocol';
import { useMemo } from 'react';
import type { ReaderAddress } from './addresses/reader-address';
import { useLibrary } from './archives/catalog';
import { groupEdition, usePins } from './archives/pinned-edition';
import { layerFor, useClasses } from './class-list';
import { isHidden } from './notes/entries';
import { readInLayerHref } from './notes/layer-link';
import { type QueuedRequest, sendLater, useQueued } from './queued-requests';
import { useServerTime } from './server-clock';
import { type Profile, useWorkspace, type WorkspaceView } from './session/profile';

/** An assignment as it stands for the user on this device, with what the server has not been told yet. */
export interface MyAssignment extends Assignment {
  schoolClass: SchoolClass;
  progress: Progress;
  /** Opens it in the reader, and sends new notes to its layer. */
  href: string;
  status: 'not-opened' | 'opened' | 'handed-in';
  /** The user's notes that count for it. Replies are not among them. */
  noteCount: number;
  /** A hand-in, or taking one back, waits on this device. */
  isUnsent: boolean;
  /** Past its due date, and not handed in. */
  isOverdue: boolean;
  /** Handed in after its due date. */
  isLate: boolean;
}

const QUEUED = 'assignment/';

export const assignmentRoute = ({ id, schoolClass }: MyAssignment): string =>
  `api/classes/${schoolClass.id}/assignments/${id}`;

/** The reader's address for its first page, or for `place`, in the edition that the class reads. */
export function assignmentHref(
  schoolClass: SchoolClass,
  { id, work, path, pages, layerId = '' }: Assignment,
  place: Partial<ReaderAddress> = {},
  parameters: Record<string, string> = { assignment: id },
): string {
  const archive = groupEdition(layerFor(schoolClass, work), work) ?? work;
  const first = pages ? pdfPagePath(path, pages.first) : path;
  return readInLayerHref(layerId, { archive, path: first, ...place }, parameters);
}

interface OwnNote {
  classId: string;
  page: string;
  pdfPage?: number;
  isReply: boolean;
}

/** What the user has written in their classes that counts, by the rule of the teacher's report. */
function ownNotesIn({ layers, ownSidecar }: WorkspaceView): OwnNote[] {
  return [...layers.values()].flatMap((layer) => {
    const classId = layer.record.details?.classId;
    if (!classId) return [];
    return layer.written.flatMap((entry) => {
      const { deleted, replyTo, signal, kind } = entry.annotation;
      if (deleted || signal || kind === 'bookmark' || isHidden(entry)) return [];
      if (entry.sidecar === COMMONS && !authorsOfEntry(entry).writers.includes(ownSidecar)) return [];
      const place = placeOf(entry.annotation);
      // A reply does not say on which of a PDF's pages its thread is.
      if (replyTo && /\.pdf$/i.test(place.path)) return [];
      return { classId, page: pageOf(place), pdfPage: place.page, isReply: replyTo !== undefined };
    });
  });
}

function asItStands(
  schoolClass: SchoolClass,
  assignment: Assignment,
  queued: QueuedRequest[],
  ownNotes: OwnNote[],
  now: number,
): MyAssignment {
  const { id, due, progress = {} } = assignment;
  const waiting = (action: string): QueuedRequest | undefined =>
    queued.find(({ key }) => key === `${QUEUED}${id}/${action}`);
  const unsent = waiting('hand-in');
  const isHandedIn = unsent ? unsent.method === 'PUT' : progress.handedInAt !== undefined;
  const isAssigned = isAssignedIn(assignment);
  const written = ownNotes.filter(
    (note) => note.classId === schoolClass.id && isAssigned(note.page, note.pdfPage),
  );
  const isOpened = Boolean(progress.openedAt ?? waiting('opened') ?? unsent ?? written[0]);
  const isAfterDue = (time: number): boolean => due !== undefined && time > Date.parse(due);
  return {
    ...{ ...assignment, schoolClass, progress },
    href: assignmentHref(schoolClass, assignment),
    status: isHandedIn ? 'handed-in' : isOpened ? 'opened' : 'not-opened',
    noteCount: written.filter(({ isReply }) => !isReply).length,
    isUnsent: unsent !== undefined,
    isOverdue: schoolClass.role === 'learner' && !isHandedIn && isAfterDue(now),
    isLate: isHandedIn && isAfterDue(Date.parse(progress.handedInAt ?? '')),
  };
}

/** Of every class that the user sees, each in its teacher's order. `schoolClass.role` says whether they are to do it. */
export function useAssignments(): MyAssignment[] {
  const classes = useClasses().list?.classes;
  const queued = useQueued(QUEUED);
  const ownNotes = useWorkspace(ownNotesIn);
  const now = useServerTime();
  const [library, pins] = [useLibrary().value, usePins()];
  return useMemo(
    () =>
      classes?.flatMap((each) =>
        each.assignments.map((one) => asItStands(each, one, queued, ownNotes, now)),
      ) ?? [],
    // eslint-disable-next-line react-hooks/exhaustive-deps -- the library and the pins decide each link's edition
    [classes, queued, ownNotes, now, library, pins],
  );
}

/** The first one after it in its class that is not handed in, or else the first before it. */
export function nextAfter(current: MyAssignment, all: MyAssignment[]): MyAssignment | undefined {
  const own = all.filter(({ schoolClass }) => schoolClass.id === current.schoolClass.id);
  const at = own.findIndex(({ id }) => id === current.id);
  return [...own.slice(at + 1), ...own.slice(0, at)].find(({ status }) => status !== 'handed-in');
}

function tell(profile: Profile, assignment: MyAssignment, method: 'PUT' | 'DELETE', action: string): void {
  const [key, path] = [`${QUEUED}${assignment.id}/${action}`, `${assignmentRoute(assignment)}/${action}`];
  sendLater(profile, { key, method, path, isWork: action === 'hand-in' });
}

/** Only for a learner who chose the assignment. Coming to its page in their own reading is not told to the teacher. */
export function markOpened(profile: Profile, assignment: MyAssignment): void {
  if (assignment.status === 'not-opened') tell(profile, assignment, 'PUT', 'opened');
}

export const handIn = (profile: Profile, assignment: MyAssignment): void =>
  tell(profile, assignment, 'PUT', 'hand-in');

export const takeBack = (profile: Profile, assignment: MyAssignment): void =>
  tell(profile, assignment, 'DELETE', 'hand-in');
