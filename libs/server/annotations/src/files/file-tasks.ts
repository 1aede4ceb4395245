import { createWriteStream } from 'node:fs';
import { readFile as readBytes } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import type { Layer } from '@postil/api-schema';
import {
  type Annotation,
  type AnnotationChange,
  type AnnotationDraft,
  foldImports,
  Sidecar,
} from '@postil/annotations';
import { DomainError, serveTasks } from '@postil/heavy-work';
import {
  type AddLimits,
  articlesOf,
  type Clip,
  type ClipSlot,
  type Entry,
  type ExportOptions,
  exportPieces,
  type Format,
  importContents,
  type ImportReport,
  readFile,
  SidecarFileError,
} from '@postil/sidecar-files';
import type { Archive } from '@postil/zim';
import { openArchive } from '@postil/zim/node';
import { type Authorship, groupNotes } from './group-notes';

// The entry of a task process: parsing a large file or layer would hold up every socket in the process.

export interface StoredLayer extends Pick<Layer, 'id' | 'title' | 'hidden'> {
  sidecars: { id: string; author?: string }[];
}

export interface LoadedSidecar {
  updates: Uint8Array[];
  /** For the commons. */
  authorship?: Authorship;
}

/** A task asks for one sidecar at a time, so that the server never holds a whole layer. */
export type SidecarLoader = (layerId: string, sidecar: string) => Promise<LoadedSidecar>;

export interface ExportTask extends ExportOptions {
  format: Format;
  layers: StoredLayer[];
  /** An account's export keeps the bin, and what is hidden. */
  isAccount?: boolean;
}

export interface ImportTask {
  path: string;
  work: string;
  /** Absent if it has yet to be made. */
  layer?: StoredLayer;
  sidecar: string;
  archivePath?: string;
  limits: AddLimits;
}

export type Imported = { update: Uint8Array } | { clip: Clip };

/** A clip that belongs at this byte of an export's text. */
export type PlacedClip = ClipSlot & { at: number };

async function entriesOf({ id, title, sidecars }: StoredLayer, load: SidecarLoader): Promise<Entry[]> {
  const entries: Entry[] = [];
  for (const { id: sidecar, author } of sidecars) {
    const { updates, authorship } = await load(id, sidecar);
    const its = authorship
      ? groupNotes(updates, authorship)
      : readSidecar(updates).map((annotation) => ({ sidecar, author, annotation }));
    for (const entry of its) entries.push({ ...entry, layer: { id, title } });
  }
  return entries;
}

async function exportedFrom(layer: StoredLayer, load: SidecarLoader, isAccount = false): Promise<Entry[]> {
  const entries = await entriesOf(layer, load);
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

/** Writes all but the audio to `path`. */
async function writeExport(
  { format, layers, isAccount, ...options }: ExportTask,
  path: string,
  load: SidecarLoader,
): Promise<PlacedClip[]> {
  const entries: Entry[][] = [];
  for (const layer of layers) entries.push(await exportedFrom(layer, load, isAccount));
  const clips: PlacedClip[] = [];
  function* text(): Generator<string> {
    let at = 0;
    for (const piece of exportPieces(format, entries.flat(), options)) {
      if (typeof piece !== 'string') {
        clips.push({ ...piece, at });
        continue;
      }
      at += Buffer.byteLength(piece);
      yield piece;
    }
  }
  await pipeline(text, createWriteStream(path, { highWaterMark: 1 << 20 }));
  return clips;
}

/** Hands what is to be stored to `keep`, piece by piece. */
async function readImport(
  { path, work, layer, sidecar, archivePath, limits }: ImportTask,
  load: SidecarLoader,
  keep: (imported: Imported) => unknown,
): Promise<ImportReport> {
  let archive: Promise<Archive> | undefined;
  try {
    const contents = readFile(await readBytes(path), work);
    const into = Sidecar.load(layer ? (await load(layer.id, sidecar)).updates : []);
    const others = layer && { ...layer, sidecars: layer.sidecars.filter(({ id }) => id !== sidecar) };
    const imported: Imported[] = [];
    into.doc.on('update', (update) => imported.push({ update }));
    const report = await importContents(contents, {
      work,
      into,
      sidecar,
      limits,
      existing: others ? await entriesOf(others, load) : [],
      saveClip: async (clip) => void imported.push({ clip }),
      readArticle: async (path) =>
        archivePath === undefined
          ? undefined
          : articlesOf(await (archive ??= openArchive(archivePath)))(path),
    });
    for (const piece of imported) await keep(piece);
    return report;
  } catch (error) {
    throw error instanceof SidecarFileError ? new DomainError(error.kind, error.message) : error;
  } finally {
    await archive?.then((opened) => opened.close()).catch(() => undefined);
  }
}

const readSidecar = (updates: Uint8Array[]): Annotation[] => Sidecar.load(updates).all();

/** `append` adds a paragraph to the note, unless the note has those words already. */
export type Edit = { id: string } & (
  { add: AnnotationDraft } | { change: AnnotationChange } | { append: string }
);

/** The annotation is undefined if there is none with that id. */
function editSidecar(
  updates: Uint8Array[],
  edit: Edit,
): {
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

const tasks = { writeExport, readImport, readSidecar, editSidecar };
export type FileTasks = typeof tasks;
serveTasks(tasks);
