import {
  type Annotation,
  type AnnotationRef,
  editableDigest,
  identityOf,
  NO_SIDECAR,
  originOf,
  placeOf,
  randomId,
  type Sidecar,
} from '@postil/annotations';
import type { Clip } from './clips';
import type { Entry } from './entry';
import { type FileContents, type FileItem, readFile, type SkippedItem } from './read/read-file';
import { type ArticleReader, upgradeSections } from './upgrade-sections';

export interface ImportOptions {
  /** The layer's work. Annotations on other works are skipped. */
  work: string;
  into: Sidecar;
  /** The id of `into`. */
  sidecar: string;
  /** All that the layer holds, the bin included, and not folded. */
  existing: Entry[];
  /** Called before anything is added, also for a clip that may be held already. */
  saveClip(clip: Clip): Promise<void>;
  /** With it, section anchors become quotes. */
  readArticle?: ArticleReader;
}

export interface ImportReport {
  /** Added, or brought up to date from a later export. */
  imported: number;
  unchanged: number;
  skipped: SkippedItem[];
}

type Verdict = 'add' | 'unchanged' | { update: Annotation } | { reason: string };

/** A file never overwrites what was written here: it only updates an import that nobody has touched. */
function judge({ draft }: FileItem, copies: Entry[], sidecar: string): Verdict {
  if (copies.length === 0) return 'add';
  const digest = draft.imported.digest;
  if (copies.some(({ annotation }) => editableDigest(annotation) === digest)) return 'unchanged';
  const held = copies.map(({ annotation }) => annotation);
  if (held.every(({ deleted }) => deleted))
    return { reason: 'It is in the bin, and can be restored from there.' };
  if (held.some(({ imported }) => imported?.digest === digest)) return 'unchanged';
  // Both dates come from the clock of the note's first home.
  const stale = copies.find(
    ({ annotation, sidecar: holder }) =>
      holder === sidecar &&
      editableDigest(annotation) === annotation.imported?.digest &&
      Date.parse(draft.modified) > Date.parse(annotation.modified),
  );
  return stale
    ? { update: stale.annotation }
    : { reason: 'Another version of it is already here, and was kept.' };
}

function merge(items: FileItem[], { into, sidecar, existing }: ImportOptions): ImportReport {
  const held = new Map<string, Entry[]>();
  const refs = new Map<string, AnnotationRef>();
  const hold = (entry: Entry): void => {
    const identity = identityOf(entry.annotation);
    if (!held.get(identity)?.push(entry)) held.set(identity, [entry]);
    refs.set(originOf(entry.annotation), { sidecar: entry.sidecar, id: entry.annotation.id });
  };
  // `into` is read afresh, since another import may have finished while this one waited.
  existing.filter((entry) => entry.sidecar !== sidecar).forEach(hold);
  into.all().forEach((annotation) => hold({ sidecar, annotation }));

  const report: ImportReport = { imported: 0, unchanged: 0, skipped: [] };
  const added: { annotation: Annotation; parent?: string }[] = [];
  const updates: [string, FileItem['draft']][] = [];
  for (const item of items) {
    const annotation = { ...item.draft, id: randomId() };
    const verdict = judge(item, held.get(identityOf(annotation)) ?? [], sidecar);
    if (verdict === 'unchanged') report.unchanged++;
    else if (verdict === 'add') {
      added.push({ annotation, parent: item.parent });
      hold({ sidecar, annotation });
    } else if ('update' in verdict) updates.push([verdict.update.id, item.draft]);
    else report.skipped.push({ id: item.id, reason: verdict.reason });
  }

  into.doc.transact(() => {
    for (const { annotation, parent } of added) {
      const { id, created, modified, ...draft } = annotation;
      const replyTo =
        parent === undefined ? undefined : (refs.get(parent) ?? { sidecar: NO_SIDECAR, id: parent });
      into.add(
        { ...draft, replyTo, created: created || modified || undefined, modified: modified || undefined },
        id,
      );
    }
    for (const [id, { note, tags, color, deleted, reattached, imported, modified }] of updates)
      into.change(id, { note, tags, color, deleted, reattached: reattached ?? null, imported }, modified);
  });
  return { ...report, imported: added.length + updates.length };
}

/** Adds a file's annotations to a sidecar in one transaction. If it throws, the sidecar is as it was. */
export async function importContents(contents: FileContents, options: ImportOptions): Promise<ImportReport> {
  const skipped = [...contents.skipped];
  const ours = contents.items.filter(({ id, draft }) => {
    const { work } = placeOf({ ...draft, id });
    if (work !== options.work) skipped.push({ id, reason: `It belongs to another work, ${work}.` });
    return work === options.work;
  });
  const targets = ours.map(({ draft }) => draft.target);
  if (options.readArticle) await upgradeSections(targets, options.readArticle);
  for (const { draft } of ours) draft.imported.digest = editableDigest(draft);
  const clips = new Map(ours.flatMap(({ clip }) => (clip ? [[clip.hash, clip]] : [])));
  for (const clip of clips.values()) await options.saveClip(clip);
  const report = merge(ours, options);
  return { ...report, skipped: [...skipped, ...report.skipped] };
}

export const importFile = async (bytes: Uint8Array, options: ImportOptions): Promise<ImportReport> =>
  importContents(readFile(bytes, options.work), options);
