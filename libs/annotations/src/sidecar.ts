import { toBase64UrlEncoded } from 'lib0/buffer';
import { simpleDiffString, simpleDiffStringWithCursor } from 'lib0/diff';
import * as Y from 'yjs';
import type {
  Annotation,
  AnnotationDraft,
  AnnotationRef,
  Color,
  Kind,
  Provenance,
  Stroke,
  Target,
} from './annotation';
import { fileIdOf, isPostilId } from './imports';
import { readAnnotation, TAG_PREFIX } from './read-annotation';

/** The key of a sidecar's one top-level map, from random id to annotation. */
export const ANNOTATIONS = 'annotations';

/** A second map, with the origin of each imported annotation that was purged. */
const PURGED = 'purged';

/** 96 random bits. `crypto.randomUUID` is missing on plain HTTP; `getRandomValues` is not. */
export const randomId = (): string => toBase64UrlEncoded(crypto.getRandomValues(new Uint8Array(12)));

/** Turns `text` into `next` by the smallest edit. The caret settles where a repeated letter was typed. */
export function replaceText(text: Y.Text, next: string, caret?: number): void {
  const current = text.toString();
  const { index, remove, insert } =
    caret === undefined ? simpleDiffString(current, next) : simpleDiffStringWithCursor(current, next, caret);
  if (remove > 0) text.delete(index, remove);
  if (insert !== '') text.insert(index, insert);
}

/** Passes over an update that throws, as every replica does, so that one bad update does not hide the rest. */
export function applyUpdates(doc: Y.Doc, updates: readonly Uint8Array[], apply = Y.applyUpdate): void {
  for (const update of updates) {
    try {
      apply(doc, update);
    } catch {
      continue;
    }
  }
}

export interface AnnotationChange {
  kind?: Kind;
  color?: Color;
  note?: string;
  tags?: string[];
  deleted?: boolean;
  question?: boolean;
  /** Null goes back to the first anchor. */
  reattached?: Target | null;
  linkTo?: Target;
  strokes?: Stroke[];
  imported?: Provenance;
  replyTo?: AnnotationRef;
  extra?: Annotation['extra'];
}

/** One author's annotations in one layer, as a view of a Yjs document. */
export class Sidecar {
  private readonly entries: Y.Map<unknown>;

  constructor(readonly doc: Y.Doc = new Y.Doc()) {
    this.entries = doc.getMap(ANNOTATIONS);
  }

  static load(updates: Uint8Array[]): Sidecar {
    const doc = new Y.Doc();
    applyUpdates(doc, updates);
    return new Sidecar(doc);
  }

  get(id: string): Annotation | undefined {
    return readAnnotation(id, this.entries.get(id));
  }

  ids(): Iterable<string> {
    return this.entries.keys();
  }

  /** Those in the bin too. */
  all(): Annotation[] {
    return [...this.ids()].flatMap((id) => this.get(id) ?? []);
  }

  /** `id` must be fresh from `randomId`: were two devices to add under one key, one's work would be lost. */
  add(draft: AnnotationDraft, id: string = randomId()): string {
    const { note = '', tags = [], created = new Date().toISOString(), modified, deleted, ...rest } = draft;
    const fields: [string, unknown][] = [
      ...Object.entries({ ...rest, created, modified, deleted: deleted || undefined }),
      ['note', new Y.Text(note)],
      ...tags.map((tag): [string, unknown] => [TAG_PREFIX + tag, true]),
    ];
    this.entries.set(id, new Y.Map(fields.filter(([, value]) => value !== undefined)));
    return id;
  }

  /** Writes only what differs, so that it merges with another device's change to the rest. */
  change(id: string, change: AnnotationChange, modified: string = new Date().toISOString()): void {
    const entry = this.entries.get(id);
    const before = this.get(id);
    if (!(entry instanceof Y.Map) || !before) return;
    this.doc.transact(() => {
      const note = this.noteText(id);
      if (change.note !== undefined && note) replaceText(note, change.note);
      if (change.kind !== undefined && change.kind !== before.kind) entry.set('kind', change.kind);
      if (change.color !== undefined && change.color !== before.color) entry.set('color', change.color);
      if (change.deleted !== undefined && change.deleted !== before.deleted)
        entry.set('deleted', change.deleted);
      if (change.question !== undefined && change.question !== Boolean(before.question))
        entry.set('question', change.question);
      if (change.replyTo) entry.set('replyTo', change.replyTo);
      if (change.reattached) entry.set('reattached', change.reattached);
      if (change.reattached === null) entry.delete('reattached');
      if (change.linkTo) entry.set('linkTo', change.linkTo);
      if (change.strokes) entry.set('strokes', change.strokes);
      if (change.imported) entry.set('imported', change.imported);
      if (change.extra) entry.set('extra', change.extra);
      // A key for each tag: two devices that add different tags keep both.
      const [had, wanted] = [new Set(before.tags), new Set(change.tags ?? before.tags)];
      for (const tag of wanted) if (!had.has(tag)) entry.set(TAG_PREFIX + tag, true);
      for (const tag of had) if (!wanted.has(tag)) entry.delete(TAG_PREFIX + tag);
      entry.set('modified', modified);
    });
  }

  /** Takes an annotation out of the bin for good. */
  purge(id: string): void {
    const origin = this.get(id)?.imported?.id;
    this.doc.transact(() => {
      if (origin !== undefined && isPostilId(origin)) this.doc.getMap(PURGED).set(origin, true);
      this.entries.delete(id);
    });
  }

  /** The ids that files gave its purged annotations. Yjs keeps a map's deleted keys, also through compaction. */
  purgedOrigins(): string[] {
    const own = [...this.entries._map].flatMap(([id, { deleted }]) => (deleted ? fileIdOf(id) : []));
    return [...own, ...this.doc.getMap(PURGED).keys()];
  }

  /** The live text of a note, for an editor to bind to. */
  noteText(id: string): Y.Text | undefined {
    const entry = this.entries.get(id);
    const note: unknown = entry instanceof Y.Map ? entry.get('note') : undefined;
    return note instanceof Y.Text ? note : undefined;
  }

  observe(listener: KeysListener): () => void {
    return observeKeys(this.entries, listener);
  }
}

type KeysListener = (ids: Set<string>, transaction: Y.Transaction) => void;

/** Calls back with the keys under which each transaction changed something. Returns a function that stops it. */
export function observeKeys(map: Y.Map<unknown>, listener: KeysListener): () => void {
  const observer = (events: Y.YEvent<Y.AbstractType<unknown>>[], transaction: Y.Transaction): void => {
    const touched = events.flatMap((event) =>
      event instanceof Y.YMapEvent && event.path.length === 0
        ? [...(event.keysChanged as Set<string>)]
        : [String(event.path[0])],
    );
    listener(new Set(touched), transaction);
  };
  map.observeDeep(observer);
  return () => map.unobserveDeep(observer);
}
