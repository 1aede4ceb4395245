import {
  ANNOTATIONS,
  type Annotation,
  authorsOf,
  everyAuthor,
  isContentField,
  senderOf,
  type Senders,
  TAG_PREFIX,
  UNRECORDED,
  wordsOf,
} from '@postil/annotations';
import { uint32 } from 'lib0/random';
import { isDeepStrictEqual } from 'node:util';
import * as Y from 'yjs';
import { loadCommons, type NoteVersion, versionOf } from './note-version';

export interface RestoreTask {
  log: Uint8Array[];
  senders: Senders;
  wanted: NoteVersion;
}

export interface Restoration {
  update: Uint8Array;
  /** The update's operations, each credited to whoever first wrote what it repeats. */
  credits: Senders;
  /** The note as it stood, if the update takes something from it. */
  replaced?: NoteVersion & { authors: string[] };
}

/** The update that makes a note as it was, under its old id so that its replies find it. Undefined if it is so. */
export function restoreRevision({ log, senders, wanted }: RestoreTask): Restoration | undefined {
  const commons = loadCommons(log);
  const { doc } = commons;
  const { id, color, note } = wanted.annotation;
  const current = versionOf(commons, id);
  const startedBy = senderOf(wanted.spans.start, senders);
  // Changed in place where that can be, so that what someone is typing there now is kept.
  const kept = current && senderOf(current.spans.start, senders) === startedBy ? current : undefined;
  const words = wordsOf(note, wanted.spans, senders);
  const hasWords = kept && isDeepStrictEqual(words, wordsOf(kept.annotation.note, kept.spans, senders));
  const [fields, oldFields] = [contentOf(wanted.annotation), contentOf(kept?.annotation)];
  const isSame = hasWords && isDeepStrictEqual(fields, oldFields);
  if (isSame && !kept.annotation.deleted) return undefined;

  const clients = new Map<string, number>();
  const writeAs = (userId: string = UNRECORDED): void => {
    if (!clients.has(userId)) clients.set(userId, unusedClient(senders));
    doc.clientID = clients.get(userId)!;
  };
  let update!: Uint8Array;
  doc.on('update', (made) => (update = made));
  doc.transact(() => {
    const entries = doc.getMap<Y.Map<unknown>>(ANNOTATIONS);
    writeAs(startedBy);
    const entry = kept ? entries.get(id)! : entries.set(id, new Y.Map([['color', color]]));
    const text =
      entry.get('note') instanceof Y.Text ? (entry.get('note') as Y.Text) : entry.set('note', new Y.Text());
    entry.set('modified', new Date().toISOString());
    entry.delete('deleted');
    for (const key of oldFields.keys()) if (!fields.has(key)) entry.delete(key);
    for (const [key, value] of fields) {
      if (isDeepStrictEqual(value, oldFields.get(key))) continue;
      const span = wanted.spans.fields[key];
      writeAs(span ? senderOf(span, senders) : startedBy);
      entry.set(key, value);
    }
    if (hasWords) return;
    text.delete(0, text.length);
    for (const run of words) {
      writeAs(run.by);
      text.insert(text.length, run.words);
    }
  });

  const credits: Senders = {};
  for (const [userId, client] of clients) credits[client] = [[0, Y.getState(doc.store, client), userId]];
  const replaced =
    current && !isSame ? { ...current, authors: everyAuthor(authorsOf(current.spans, senders)) } : undefined;
  return { update, credits, replaced };
}

/** By key, as the document holds them. Through JSON, as a revision has been. */
function contentOf(annotation: Annotation | undefined): Map<string, unknown> {
  const { tags = [], ...fields } = JSON.parse(JSON.stringify(annotation ?? {})) as Partial<Annotation>;
  return new Map<string, unknown>([
    ...Object.entries(fields).filter(([key]) => isContentField(key)),
    ...tags.map((tag) => [TAG_PREFIX + tag, true] as const),
  ]);
}

function unusedClient(senders: Senders): number {
  const client = uint32();
  return client in senders ? unusedClient(senders) : client;
}
