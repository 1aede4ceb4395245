import type { Annotation, AnnotationRef } from './annotation';
import { editableDigest, identityOf, isNewer, isOwnNote, isRewritten, NO_SIDECAR, originOf } from './imports';

// Anyone can put any id in their own sidecar. So another sidecar's note stands for a copy only if its owner is the
// person whom the copy names as its author, or if the two say exactly the same.

interface Held {
  sidecar: string;
  annotation: Annotation;
}

/** The username of a sidecar's owner. */
export type OwnerName = (sidecar: string) => string | undefined;

export interface Copies<Entry> {
  /** Each copy that is not shown, and the note that stands for it. */
  spares: Map<Entry, Entry>;
  /** Each copy that its importer rewrote, and the author's own note. Beside that, its words are the importer's. */
  adopted: Map<Entry, Entry>;
}

export type Folded<Entry> = Entry & {
  /** The ids in its sidecar that are folded into it. Purge them with it, or the next one will show. */
  copies?: string[];
  /** It is a reply to this absent note, and is shown as a page note. */
  orphanOf?: AnnotationRef;
};

const refKey = ({ sidecar, id }: AnnotationRef): string => `${sidecar}\0${id}`;
const refOf = ({ sidecar, annotation: { id } }: Held): AnnotationRef => ({ sidecar, id });

function groupsOf<Item>(items: Item[], keyOf: (item: Item) => string): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

/** Among one person's versions of a note, as from two devices. What was written by hand is never lost. */
function findSparesInSidecar<Entry extends Held>(entries: Entry[], spares: Map<Entry, Entry>): void {
  const versions = entries
    .map((entry) => {
      const { imported, modified } = entry.annotation;
      const now = editableDigest(entry.annotation);
      const rank = !imported ? 0 : now !== imported.digest ? 1 : 2;
      return { entry, now, rank, arrived: imported?.digest, date: imported?.modified ?? modified };
    })
    .sort(
      (a, b) =>
        a.rank - b.rank ||
        (Date.parse(b.date) || 0) - (Date.parse(a.date) || 0) ||
        (a.entry.annotation.id < b.entry.annotation.id ? -1 : 1),
    );
  const [shownAs, arrivedAs] = [new Map<string, Entry>(), new Map<string | undefined, Entry>()];
  let latest: (typeof versions)[number] | undefined;
  for (const version of versions) {
    const { entry, now, rank, arrived, date } = version;
    const later = latest && isNewer(latest.date, date) ? latest.entry : undefined;
    const keeper = shownAs.get(now) ?? (rank === 2 ? (arrivedAs.get(arrived) ?? later) : undefined);
    if (keeper) {
      spares.set(entry, keeper);
      continue;
    }
    shownAs.set(now, entry);
    if (!arrivedAs.has(arrived)) arrivedAs.set(arrived, entry);
    if (!latest || isNewer(date, latest.date)) latest = version;
  }
}

/** All that a reader sees of a copy. */
function contentOf({ id: _id, imported, modified: _modified, replyTo, ...shown }: Annotation): string {
  return JSON.stringify([imported?.creator, Boolean(replyTo), shown]);
}

function findInVersions<Entry extends Held>(
  versions: Entry[],
  nameOf: OwnerName,
  { spares, adopted }: Copies<Entry>,
): void {
  for (const own of groupsOf(versions, ({ sidecar }) => sidecar)) findSparesInSidecar(own, spares);
  const left = versions
    .filter((entry) => !spares.has(entry))
    .sort(
      (a, b) =>
        Number(a.annotation.deleted) - Number(b.annotation.deleted) ||
        (refKey(refOf(a)) < refKey(refOf(b)) ? -1 : 1),
    );
  const isOwn = ({ sidecar, annotation }: Entry): boolean => isOwnNote(annotation, nameOf(sidecar));
  const byAuthor = new Map<string, Entry>();
  for (const entry of left.filter(isOwn)) {
    const name = nameOf(entry.sidecar);
    if (name !== undefined && !byAuthor.has(name)) byAuthor.set(name, entry);
  }
  const twins = new Map<string, Entry>();
  for (const copy of left.filter((entry) => !isOwn(entry))) {
    const { creator } = copy.annotation.imported!;
    // With no other name it shows under its importer's, which a twin would take away.
    if (creator === undefined) continue;
    const original = byAuthor.get(creator);
    if (original) (isRewritten(copy.annotation) ? adopted : spares).set(copy, original);
    // Whoever deleted their copy must still find it in their bin.
    if (original || copy.annotation.deleted) continue;
    const content = contentOf(copy.annotation);
    if (twins.has(content)) spares.set(copy, twins.get(content)!);
    else twins.set(content, copy);
  }
  for (const entry of versions) {
    const further = spares.get(spares.get(entry)!);
    if (further) spares.set(entry, further);
  }
}

/** Tells which notes of one layer are copies of which. */
export function findCopies<Entry extends Held>(entries: Entry[], nameOf: OwnerName): Copies<Entry> {
  const found: Copies<Entry> = { spares: new Map(), adopted: new Map() };
  const origins = new Set(entries.flatMap(({ annotation }) => annotation.imported?.id ?? []));
  const related = entries.filter(({ annotation }) => origins.has(originOf(annotation)));
  for (const versions of groupsOf(related, ({ annotation }) => identityOf(annotation)))
    if (versions.length > 1) findInVersions(versions, nameOf, found);
  return found;
}

export const asAdopted = (annotation: Annotation): Annotation => ({
  ...annotation,
  imported: { ...annotation.imported!, own: true },
});

/**
 * A layer's notes, or one page's, as they should be shown: each once, with replies under the one that is shown.
 * Pass those in the bin too. A reply whose parent was never imported shows as a page note.
 */
export function foldImports<Entry extends Held>(entries: Entry[], nameOf: OwnerName): Folded<Entry>[] {
  if (!entries.some(({ annotation }) => annotation.imported)) return entries;
  const { spares, adopted } = findCopies(entries, nameOf);
  const keeperOf = new Map<string, AnnotationRef>();
  const copiesOf = new Map<Entry, string[]>();
  for (const [spare, keeper] of spares) {
    const { id } = spare.annotation;
    keeperOf.set(refKey(refOf(spare)), refOf(keeper));
    if (spare.sidecar === keeper.sidecar && !copiesOf.get(keeper)?.push(id)) copiesOf.set(keeper, [id]);
  }

  const kept = entries.filter((entry) => !spares.has(entry));
  if (kept.some(({ annotation }) => annotation.replyTo?.sidecar === NO_SIDECAR))
    for (const entry of kept) {
      const key = refKey({ sidecar: NO_SIDECAR, id: originOf(entry.annotation) });
      if (!adopted.has(entry) && !(entry.annotation.imported && keeperOf.has(key)))
        keeperOf.set(key, refOf(entry));
    }

  return kept.map((entry) => {
    let annotation = adopted.has(entry) ? asAdopted(entry.annotation) : entry.annotation;
    const replyTo = annotation.replyTo && keeperOf.get(refKey(annotation.replyTo));
    const orphanOf = !replyTo && annotation.replyTo?.sidecar === NO_SIDECAR ? annotation.replyTo : undefined;
    if (replyTo) annotation = { ...annotation, replyTo };
    if (orphanOf) annotation = { ...annotation, kind: 'page-note', replyTo: undefined };
    const copies = copiesOf.get(entry);
    return copies || annotation !== entry.annotation ? { ...entry, annotation, copies, orphanOf } : entry;
  });
}
