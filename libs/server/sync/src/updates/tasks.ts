import { splitUpdate } from '@postil/sync-protocol';
import { restoreRevision } from '../commons/restore-revision';
import { reviewCommons } from '../commons/review';
import { logCoverage } from './coverage';
import { compactLog, replicaCoverage } from './documents';
import { answerHandshake } from './handshake';
import { inspectUpdate } from './inspect-update';

/** Updates end to end. One buffer costs far less than many small ones, to read from the database and to send to a task. */
export interface PackedLog {
  bytes: Uint8Array;
  sizes: number[];
}

function unpackLog({ bytes, sizes }: PackedLog): Uint8Array[] {
  let end = 0;
  return sizes.map((size) => bytes.subarray(end, (end += size)));
}

/** Work on updates that may run in another process: arguments and results survive structured cloning. */
export const tasks = {
  answerHandshake,
  restoreRevision,
  compactLog: (log: PackedLog): Uint8Array => compactLog(unpackLog(log)),
  inspectUpdate,
  logCoverage,
  replicaCoverage,
  reviewCommons,
  splitUpdate,
};

export type Tasks = typeof tasks;
