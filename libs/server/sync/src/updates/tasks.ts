import { splitUpdate } from '@postil/sync-protocol';
import { restoreRevision } from '../commons/restore-revision';
import { reviewCommons } from '../commons/review';
import { purgeNotes, withoutNotes } from '../removal/purge-notes';
import { logCoverage } from './coverage';
import { compactLog, replicaCoverage } from './documents';
import { answerHandshake } from './handshake';
import { inspectUpdate } from './inspect-update';
import { type PackedLog, unpackLog } from './packed-log';

/** Work on updates that may run in another process: arguments and results survive structured cloning. */
export const tasks = {
  answerHandshake,
  restoreRevision,
  compactLog: (log: PackedLog): Uint8Array => compactLog(unpackLog(log)),
  inspectUpdate,
  logCoverage,
  purgeNotes,
  replicaCoverage,
  reviewCommons,
  splitUpdate,
  withoutNotes,
};

export type Tasks = typeof tasks;
