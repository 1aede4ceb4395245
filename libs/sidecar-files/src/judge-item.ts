import {
  type Annotation,
  editableDigest,
  identityOf,
  isNewer,
  isOwnNote,
  isPostilId,
  originOf,
  type Provenance,
} from '@postil/annotations';
import { COMMONS } from '@postil/sync-protocol';
import type { Entry } from './entry';
import type { FileItem } from './read/file-item';
import { readSource } from './read/read-source';

/** An annotation that is held already, with its `editableDigest`. */
export type Version = Entry & { digest: string };

export type Verdict =
  { add: FileItem['draft'] } | { update: Annotation; isChanged: boolean } | { reason: string } | 'unchanged';

export interface Importer {
  sidecar: string;
  author?: string;
}

type Note = Pick<Annotation, 'id' | 'imported' | 'target' | 'kind' | 'created' | 'note'>;

/**
 * Two annotations that share one of these are versions of one note. Postil's ids are random, and need nothing more.
 * Other files reuse ids, so the place counts too; but a reply's place depends on what came with it.
 */
function keysOf(note: Note, names?: string[]): string[] {
  const origin = originOf(note);
  if (isPostilId(origin)) return [origin];
  // An earlier import may have kept a web address that now reads as a page.
  const { work, path } = note.target;
  const target = path.includes('://')
    ? { ...note.target, path: readSource(path, work, names).path }
    : note.target;
  return [identityOf({ ...note, target }), ...(note.kind === 'reply' ? [`${origin}\0\0\0${note.note}`] : [])];
}

/** What a layer holds, as a file's items look for it. */
export class HeldVersions {
  private readonly byKey = new Map<string, Version[]>();
  private readonly byPlace = new Map<string, Version>();

  /** `names` are all that the work has been called. */
  constructor(private readonly names?: string[]) {}

  add(entry: Entry, digest: string = editableDigest(entry.annotation)): void {
    const version = { ...entry, digest };
    this.byPlace.set(`${entry.sidecar}/${entry.annotation.id}`, version);
    for (const key of keysOf(entry.annotation, this.names))
      if (!this.byKey.get(key)?.push(version)) this.byKey.set(key, [version]);
  }

  /** It is about to be updated, and an older version further on in the same file must not undo that. */
  replace(sidecar: string, id: string, imported: Provenance): void {
    const version = this.byPlace.get(`${sidecar}/${id}`)!;
    Object.assign(version, { digest: imported.digest, annotation: { ...version.annotation, imported } });
  }

  of(draft: FileItem['draft']): Version[] {
    return keysOf({ ...draft, id: '' }, this.names).flatMap((key) => this.byKey.get(key) ?? []);
  }

  withOrigin(origin: string): Version[] {
    return (isPostilId(origin) && this.byKey.get(origin)) || [];
  }
}

/** A file never overwrites what was written here. Both dates come from the clock of the note's first home. */
export const isReplaceable = ({ annotation, digest }: Version, modified: string): boolean =>
  digest === annotation.imported?.digest &&
  isNewer(modified, annotation.imported.modified ?? annotation.modified);

function judgeAgainst(draft: FileItem['draft'], all: Version[], { sidecar, author }: Importer): Verdict {
  // Nobody's copy keeps the author's own note out.
  const versions = isOwnNote(draft, author)
    ? all.filter((version) => version.sidecar === sidecar || version.sidecar === COMMONS)
    : all;
  if (versions.length === 0) return { add: draft };
  const { digest, edited } = draft.imported;
  const stale = versions.find(
    (version) =>
      version.sidecar === sidecar &&
      isReplaceable(version, draft.modified) &&
      (!edited || version.annotation.imported?.edited),
  );
  // Even if only the date is new, or a file from between the two would count as newer.
  if (stale)
    return {
      update: stale.annotation,
      isChanged: stale.digest !== digest || stale.annotation.kind !== draft.kind,
    };
  if (versions.some((version) => version.digest === digest)) return 'unchanged';
  if (versions.every(({ annotation }) => annotation.deleted))
    return { reason: 'It is in the bin, and can be restored from there.' };
  if (versions.some(({ annotation }) => annotation.imported?.digest === digest)) return 'unchanged';
  return { reason: 'Another version of it is already here, and was kept.' };
}

/** An export gave it another id, because it held a second version of the note, such as a classmate's rewritten copy. */
export const isSecondVersion = ({ id, draft }: FileItem): boolean =>
  isPostilId(id) && id !== draft.imported.id;

export function judge(item: FileItem, held: HeldVersions, importer: Importer): Verdict {
  const { draft } = item;
  const versions = held.of(draft);
  if (!isSecondVersion(item)) return judgeAgainst(draft, versions, importer);

  const apart = { ...draft, imported: { ...draft.imported, id: item.id } };
  const known = held.withOrigin(item.id);
  if (known.length > 0) return judgeAgainst(apart, known, importer);
  // The other id ends with that of the annotation which was exported.
  const source = versions.filter(({ annotation }) => item.id.endsWith(annotation.id));
  if (source.length > 0) return judgeAgainst(draft, source, importer);
  if (versions.some(({ digest }) => digest === draft.imported.digest)) return 'unchanged';
  return { add: versions.length > 0 ? apart : draft };
}
