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
import { addInBatches, type Addition, type AddLimits, fitsOneMessage, storedBytes } from './add-in-batches';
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
  /** Those of the server that the sidecar syncs with. */
  limits?: AddLimits;
}

export interface ImportReport {
  /** Added, or brought up to date from a later export. */
  imported: number;
  unchanged: number;
  skipped: SkippedItem[];
}

/** An annotation that is held already, with its `editableDigest`. */
type Copy = Entry & { digest: string };

type Verdict = 'add' | 'unchanged' | { update: Annotation } | { reason: string };

/** A file never overwrites what was written here: it only updates an import that nobody has touched. */
function judge({ draft }: FileItem, copies: Copy[], sidecar: string): Verdict {
  if (copies.length === 0) return 'add';
  const digest = draft.imported.digest;
  if (copies.some((copy) => copy.digest === digest)) return 'unchanged';
  const held = copies.map(({ annotation }) => annotation);
  if (held.every(({ deleted }) => deleted))
    return { reason: 'It is in the bin, and can be restored from there.' };
  if (held.some(({ imported }) => imported?.digest === digest)) return 'unchanged';
  // Both dates come from the clock of the note's first home.
  const stale = copies.find(
    ({ annotation, sidecar: holder, digest: now }) =>
      holder === sidecar &&
      now === annotation.imported?.digest &&
      Date.parse(draft.modified) > Date.parse(annotation.modified),
  );
  return stale
    ? { update: stale.annotation }
    : { reason: 'Another version of it is already here, and was kept.' };
}

function merge(items: FileItem[], { into, sidecar, existing, limits }: ImportOptions): ImportReport {
  const held = new Map<string, Copy[]>();
  const refs = new Map<string, AnnotationRef>();
  const hold = (entry: Entry, digest = editableDigest(entry.annotation)): void => {
    const [identity, copy] = [identityOf(entry.annotation), { ...entry, digest }];
    if (!held.get(identity)?.push(copy)) held.set(identity, [copy]);
    refs.set(originOf(entry.annotation), { sidecar: entry.sidecar, id: entry.annotation.id });
  };
  // `into` is read afresh, since another import may have finished while this one waited.
  for (const entry of existing) if (entry.sidecar !== sidecar) hold(entry);
  for (const annotation of into.all()) hold({ sidecar, annotation });

  const replyOf = (parent: string | undefined): AnnotationRef | undefined =>
    parent === undefined ? undefined : (refs.get(parent) ?? { sidecar: NO_SIDECAR, id: parent });

  const report: ImportReport = { imported: 0, unchanged: 0, skipped: [] };
  const additions: Addition[] = [];
  for (const item of items) {
    const annotation = { ...item.draft, id: randomId() };
    const verdict = judge(item, held.get(identityOf(annotation)) ?? [], sidecar);
    if (verdict === 'unchanged') {
      report.unchanged++;
    } else if (verdict !== 'add' && 'reason' in verdict) {
      report.skipped.push({ id: item.id, reason: verdict.reason });
    } else {
      const bytes = storedBytes({ ...annotation, replyTo: replyOf(item.parent) });
      if (!fitsOneMessage(bytes, limits)) {
        report.skipped.push({ id: item.id, reason: 'It is larger than the server accepts in one message.' });
      } else if (verdict === 'add') {
        hold({ sidecar, annotation }, item.draft.imported.digest);
        additions.push(addition(annotation, bytes, item.parent));
      } else {
        const { note, tags, color, deleted, reattached = null, imported, modified } = item.draft;
        const change = { note, tags, color, deleted, reattached, imported };
        additions.push({
          id: annotation.id,
          bytes,
          write: () => into.change(verdict.update.id, change, modified),
        });
      }
    }
  }

  function addition(
    { id, created, modified, ...draft }: Annotation,
    bytes: number,
    parent?: string,
  ): Addition {
    const dates = { created: created || modified || undefined, modified: modified || undefined };
    return {
      id,
      bytes,
      after: () => replyOf(parent)?.id,
      write: () => into.add({ ...draft, replyTo: replyOf(parent), ...dates }, id),
    };
  }

  addInBatches(into, additions, limits);
  return { ...report, imported: additions.length };
}

/** Adds a file's annotations to a sidecar, as many small updates. If it throws, the sidecar is as it was. */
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
