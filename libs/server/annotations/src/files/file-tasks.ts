import type { Layer } from '@postil/api-schema';
import {
  type Annotation,
  type AnnotationChange,
  type AnnotationDraft,
  foldImports,
  Sidecar,
} from '@postil/annotations';
import {
  articlesOf,
  type Clip,
  type ClipSlot,
  type Entry,
  type ExportOptions,
  exportPieces,
  type Format,
  importFile,
  type ImportReport,
  SidecarFileError,
} from '@postil/sidecar-files';
import { COMMONS } from '@postil/sync-protocol';
import type { Archive } from '@postil/zim';
import { openArchive } from '@postil/zim/node';
import { type Authorship, groupNotes } from './group-notes';

// The entry of a worker thread: parsing a large file or layer would hold up every socket in the process.

export interface StoredLayer extends Pick<Layer, 'id' | 'title' | 'hidden'> {
  /** Each sidecar's updates and its owner's name. */
  sidecars: { id: string; author?: string; updates: Uint8Array[] }[];
  authorship?: Authorship;
}

export interface ExportTask extends ExportOptions {
  format: Format;
  layers: StoredLayer[];
  /** An account's export keeps the bin, and what is hidden. */
  isAccount?: boolean;
}

export interface ImportTask {
  bytes: Uint8Array;
  work: string;
  layer: StoredLayer;
  sidecar: string;
  archivePath?: string;
}

export type ImportResult =
  | { report: ImportReport; update?: Uint8Array; clips: Clip[] }
  | { refusal: Pick<SidecarFileError, 'kind' | 'message'> };

const CHUNK_LENGTH = 1 << 16;

const entriesOf = ({ id, title, sidecars, authorship }: StoredLayer): Entry[] =>
  sidecars
    .flatMap(({ id: sidecar, author, updates }) =>
      sidecar === COMMONS && authorship
        ? groupNotes(updates, authorship)
        : Sidecar.load(updates)
            .all()
            .map((annotation) => ({ sidecar, author, annotation })),
    )
    .map((entry) => ({ ...entry, layer: { id, title } }));

function exportedFrom(layer: StoredLayer, isAccount = false): Entry[] {
  const entries = entriesOf(layer);
  if (isAccount) return entries;
  const hidden = new Set(layer.hidden.map(({ sidecar, annotationId }) => `${sidecar}/${annotationId}`));
  const stored = new Map(entries.map((entry) => [`${entry.sidecar}/${entry.annotation.id}`, entry]));
  return foldImports(entries).flatMap((folded) => {
    const { sidecar, annotation, copies = [] } = folded;
    if (annotation.deleted || [annotation.id, ...copies].some((id) => hidden.has(`${sidecar}/${id}`)))
      return [];
    // A reply without its parent is shown as a page note, but a file must still say what it answers.
    return annotation.replyTo ? folded : stored.get(`${sidecar}/${annotation.id}`)!;
  });
}

/** The pieces are joined into a few large ones, which pass between threads more cheaply. */
export function writeExport({ format, layers, isAccount, ...options }: ExportTask): (string | ClipSlot)[] {
  const entries = layers.flatMap((layer) => exportedFrom(layer, isAccount));
  const chunks: (string | ClipSlot)[] = [];
  for (const piece of exportPieces(format, entries, options)) {
    const last = chunks.at(-1);
    if (typeof piece !== 'string' || typeof last !== 'string' || last.length > CHUNK_LENGTH)
      chunks.push(piece);
    else chunks[chunks.length - 1] = last + piece;
  }
  return chunks;
}

export async function readImport({
  bytes,
  work,
  layer,
  sidecar,
  archivePath,
}: ImportTask): Promise<ImportResult> {
  const into = Sidecar.load(layer.sidecars.find(({ id }) => id === sidecar)?.updates ?? []);
  const existing = entriesOf({ ...layer, sidecars: layer.sidecars.filter(({ id }) => id !== sidecar) });
  const clips: Clip[] = [];
  let update: Uint8Array | undefined;
  into.doc.on('update', (made) => (update = made));
  let archive: Promise<Archive> | undefined;
  try {
    const report = await importFile(bytes, {
      work,
      into,
      sidecar,
      existing,
      // A copy, since a small Buffer is a view of a pool that would be sent along with it.
      saveClip: async (clip) => void clips.push({ ...clip, bytes: new Uint8Array(clip.bytes) }),
      readArticle: async (path) =>
        archivePath === undefined
          ? undefined
          : articlesOf(await (archive ??= openArchive(archivePath)))(path),
    });
    return { report, update, clips };
  } catch (error) {
    if (error instanceof SidecarFileError) return { refusal: { kind: error.kind, message: error.message } };
    throw error;
  } finally {
    await archive?.then((opened) => opened.close()).catch(() => undefined);
  }
}

export const readSidecar = (updates: Uint8Array[]): Annotation[] => Sidecar.load(updates).all();

/** `append` adds a paragraph to the note, unless the note has those words already. */
export type Edit = { id: string } & (
  { add: AnnotationDraft } | { change: AnnotationChange } | { append: string }
);

/** The annotation is undefined if there is none with that id. */
export function editSidecar({ updates, edit }: { updates: Uint8Array[]; edit: Edit }): {
  update?: Uint8Array;
  annotation?: Annotation;
} {
  const sidecar = Sidecar.load(updates);
  const note = sidecar.get(edit.id)?.note ?? '';
  let update: Uint8Array | undefined;
  sidecar.doc.on('update', (made) => (update = made));
  if ('add' in edit) sidecar.add(edit.add, edit.id);
  else if ('change' in edit) sidecar.change(edit.id, edit.change);
  else if (!note.includes(edit.append))
    sidecar.change(edit.id, { note: note ? `${note}\n\n${edit.append}` : edit.append });
  return { update, annotation: sidecar.get(edit.id) };
}
