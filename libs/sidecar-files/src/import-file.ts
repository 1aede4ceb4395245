import {
  type Annotation,
  type AnnotationChange,
  type AnnotationRef,
  editableDigest,
  fileIdOf,
  isOwnNote,
  isPostilId,
  NO_SIDECAR,
  originOf,
  placeOf,
  randomId,
  type Sidecar,
  underName,
} from '@postil/annotations';
import { addInBatches, type Addition, type AddLimits, fitsOneMessage, storedBytes } from './add-in-batches';
import type { Clip } from './clips';
import { type Entry, isCopy } from './entry';
import { compact } from './json';
import { HeldVersions, isReplaceable, isSecondVersion, judge } from './judge-item';
import {
  type BinnedItem,
  type FileContents,
  type FileItem,
  readFile,
  type SkippedItem,
} from './read/read-file';
import { type ArticleReader, upgradeSections } from './upgrade-sections';

export interface ImportOptions {
  /** The layer's work. Annotations on other works are skipped. */
  work: string;
  /** All that the work has been called. */
  names?: string[];
  /** The ids of the notes that a moderator removed for good from the layer. */
  removed?: string[];
  into: Sidecar;
  /** The id of `into`. */
  sidecar: string;
  /** The importer's username. Notes that the file gives to them are their own. */
  author?: string;
  hasNoAccount?: boolean;
  /** What the layer holds under the file's `originsIn`, or more. The bin is included, and nothing is folded. */
  existing: Entry[];
  /** Called before anything is added, also for a clip that may be held already. */
  saveClip(clip: Clip): Promise<void>;
  /** With it, section anchors become quotes. */
  readArticle?: ArticleReader;
  /** Those of the server that the sidecar syncs with. */
  limits?: AddLimits;
}

export interface ImportReport {
  /** Added, or brought up to date or put in the bin by a later export. */
  imported: number;
  unchanged: number;
  skipped: SkippedItem[];
}

/** The first ids of all the notes that a file brings, answers or deletes. */
export const originsIn = ({ items, binned = [] }: FileContents): string[] => [
  ...new Set([
    ...items.flatMap(({ id, draft, parent }) =>
      [draft.imported.id, ...(isPostilId(id) ? [id] : []), parent ?? []].flat(),
    ),
    ...binned.map(({ id }) => id),
  ]),
];

/**
 * A joined work has a private layer under each name. This gives the items that belong in the one with these `notes`,
 * as versions of them or replies to them, and then the rest.
 */
export function splitHeld(items: FileItem[], notes: Annotation[], names: string[]): [FileItem[], FileItem[]] {
  const held = new HeldVersions(names);
  for (const annotation of notes) held.add({ sidecar: '', annotation }, '');
  const isHeld = ({ draft }: FileItem): boolean => held.of(draft).length > 0;
  const threads = new Set(notes.map(originOf));
  // Unrelated files reuse ids, so a parent that is in the file must be the same note.
  for (const item of items) if (!isHeld(item)) threads.delete(item.draft.imported.id);
  const theirs = new Set(items.filter((item) => isHeld(item) || threads.has(item.parent ?? '')));
  return [[...theirs], items.filter((item) => !theirs.has(item))];
}

const NO_PARENT = 'It answers a note that is neither in the file nor in this layer. Import that note first.';

/** A reply with no page of its own comes after its parent, and a note before its second version. */
const turnOf = (item: FileItem, origins: Set<string>): number =>
  item.isPlaceless ? (origins.has(item.parent!) ? 3 : 2) : Number(isSecondVersion(item));

function merge(items: FileItem[], binned: BinnedItem[], options: ImportOptions): ImportReport {
  const { into, sidecar, author, existing, limits } = options;
  const held = new HeldVersions(options.names);
  const parents = new Map<string, Entry>();
  const hold = (entry: Entry, digest?: string): void => {
    held.add(entry, digest);
    const origin = originOf(entry.annotation);
    const known = parents.get(origin);
    if (!known || isCopy(known) || !isCopy(entry)) parents.set(origin, entry);
  };
  // `into` is read afresh, since another import may have finished while this one waited.
  for (const entry of existing) if (entry.sidecar !== sidecar) hold(entry);
  for (const annotation of into.all()) hold({ sidecar, author, annotation });

  function replyOf(parent: string | undefined): AnnotationRef | undefined {
    if (parent === undefined) return undefined;
    const entry = parents.get(parent);
    return entry ? { sidecar: entry.sidecar, id: entry.annotation.id } : { sidecar: NO_SIDECAR, id: parent };
  }

  const report: ImportReport = { imported: 0, unchanged: 0, skipped: [] };
  const additions: Addition[] = [];
  const skip = ({ id }: FileItem, reason: string): void => void report.skipped.push({ id, reason });

  function take(item: FileItem): void {
    const parent = item.isPlaceless ? parents.get(item.parent!) : undefined;
    if (parent) {
      const { work, path, title, archiveId } = placeOf(parent.annotation);
      item.draft.target = compact({ work, path, title, archiveId })!;
    }
    const verdict = judge(item, held, options);
    if (verdict === 'unchanged') return void report.unchanged++;
    if ('reason' in verdict) return skip(item, verdict.reason);
    if ('add' in verdict && item.isPlaceless && !parent) return skip(item, NO_PARENT);

    const annotation = { ...('add' in verdict ? verdict.add : item.draft), id: randomId() };
    const bytes = storedBytes({ ...annotation, replyTo: replyOf(item.parent) });
    if (!fitsOneMessage(bytes, limits))
      return skip(item, 'It is larger than the server accepts in one message.');
    if ('add' in verdict) {
      hold({ sidecar, author, annotation }, annotation.imported.digest);
      additions.push(addition(annotation, bytes, item.parent));
    } else {
      const { kind, note, tags, color, deleted, reattached = null, strokes, imported, modified } = item.draft;
      const { id, imported: before } = verdict.update;
      const change = {
        kind,
        note,
        tags,
        color,
        deleted,
        reattached,
        strokes,
        imported: { ...before, ...imported, id: before!.id },
      };
      update(id, change, modified, bytes);
    }
    report['add' in verdict || verdict.isChanged ? 'imported' : 'unchanged']++;
  }

  function update(id: string, change: AnnotationChange, modified: string, bytes: number): void {
    held.replace(sidecar, id, change.imported!);
    additions.push({ id: randomId(), bytes, write: () => into.change(id, change, modified) });
  }

  function bin({ id: origin, modified }: BinnedItem): void {
    for (const version of held.withOrigin(origin)) {
      const { annotation } = version;
      if (version.sidecar !== sidecar || annotation.deleted || !isReplaceable(version, modified)) continue;
      const digest = editableDigest({ ...annotation, deleted: true });
      const imported = compact({ ...annotation.imported!, digest, modified })!;
      update(annotation.id, { deleted: true, imported }, modified, storedBytes({ ...annotation, note: '' }));
      report.imported++;
    }
  }

  const origins = new Set(items.map(({ draft }) => draft.imported.id));
  [...items].sort((a, b) => turnOf(a, origins) - turnOf(b, origins)).forEach(take);
  binned.filter(({ id }) => !origins.has(id)).forEach(bin);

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
  return report;
}

/** Adds a file's annotations to a sidecar, as many small updates. If it throws, the sidecar is as it was. */
export async function importContents(contents: FileContents, options: ImportOptions): Promise<ImportReport> {
  const skipped = [...contents.skipped];
  const removed = new Set(options.removed?.map(fileIdOf));
  const ours = contents.items.filter((item) => {
    const { id, draft } = Object.assign(item, {
      draft: underName(item.draft, options.work, options.names ?? []),
    });
    const { work } = placeOf({ ...draft, id });
    if (work !== options.work) skipped.push({ id, reason: `It belongs to another work, ${work}.` });
    else if (removed.has(draft.imported.id))
      skipped.push({ id, reason: 'A moderator removed it from this group for good.' });
    else return true;
    return false;
  });
  const targets = ours.map(({ draft }) => draft.target);
  if (options.readArticle) await upgradeSections(targets, options.readArticle);
  for (const { draft, isNative } of ours) {
    // A device with no account writes no name in its files, and has none to compare.
    const isUnnamed = options.hasNoAccount && isNative && draft.imported.creator === undefined;
    const isOwn = isUnnamed || isOwnNote(draft, options.author);
    const arrival = {
      digest: editableDigest(draft),
      modified: draft.modified || undefined,
      own: isOwn || undefined,
    };
    draft.imported = compact({ ...draft.imported, ...arrival })!;
  }
  const clips = new Map(ours.flatMap(({ clip }) => (clip ? [[clip.hash, clip]] : [])));
  for (const clip of clips.values()) await options.saveClip(clip);
  const report = merge(ours, contents.binned ?? [], options);
  return { ...report, skipped: [...skipped, ...report.skipped] };
}

export const importFile = async (bytes: Uint8Array, options: ImportOptions): Promise<ImportReport> =>
  importContents(
    readFile(bytes, options.work, [], () => options.names ?? []),
    options,
  );
