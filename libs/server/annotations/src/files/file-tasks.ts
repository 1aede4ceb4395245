import { readFile as readBytes } from 'node:fs/promises';
import { type Card, CARDS, readCard, Sidecar } from '@postil/annotations';
import { serveTasks } from '@postil/heavy-work';
import {
  articlesOf,
  binnedItemOf,
  type Entry,
  type ExportOptions,
  type Format,
  type ImportReport,
  originsIn,
  readFile,
} from '@postil/sidecar-files';
import { exportPieces } from '@postil/sidecar-files/exports';
import type { Archive } from '@postil/zim';
import { openArchive } from '@postil/zim/node';
import { type Authorship, groupNotes } from './group-notes';
import { asDomainError, type FoundNote, type Imported, type Importer, importInto } from './import-into';
import { type PlacedClip, spoolExport } from './spooled-export';

// The entry of a task process: parsing a large file or sidecar would hold up every socket in the process.

export interface OwnSidecars {
  own: Uint8Array[];
  commons?: { updates: Uint8Array[]; authorship: Authorship };
}

export interface AccountExport extends ExportOptions {
  format: Format;
  timeZone?: string;
  user: { id: string; username: string };
  layers: { id: string; title: string }[];
  /** They are the private layers of joined works, so the file leaves out the bin and the cards, as a layer's does. */
  asOneLayer?: boolean;
}

export interface ImportTask extends Importer {
  path: string;
  archivePath?: string;
}

const ORIGINS_AT_ONCE = 1000;

/** It keeps the bin, and what is hidden. It reads documents, since only they say which words of a group note are whose. */
async function exportAccount(
  { format, user, layers, asOneLayer, ...options }: AccountExport,
  path: string,
  load: (layerId: string) => Promise<OwnSidecars>,
): Promise<PlacedClip[]> {
  const entries: Entry[] = [];
  const cards: Card[] = [];
  for (const layer of layers) {
    const { own, commons } = await load(layer.id);
    const sidecar = Sidecar.load(own);
    for (const id of sidecar.doc.getMap(CARDS).keys())
      cards.push(...[readCard(sidecar.doc, id) ?? []].flat());
    for (const annotation of sidecar.all())
      entries.push({ sidecar: user.id, author: user.username, annotation, layer });
    for (const entry of commons ? groupNotes(commons.updates, commons.authorship) : [])
      entries.push({ ...entry, layer });
  }
  if (asOneLayer) {
    const live = entries.filter(({ annotation }) => !annotation.deleted);
    const binned = entries.flatMap((entry) => (entry.annotation.deleted && binnedItemOf(entry)) || []);
    return spoolExport(exportPieces(format, live, { ...options, binned }), path);
  }
  const about = { ...options.about, ...(cards.length > 0 && { cards }) };
  return spoolExport(exportPieces(format, entries, { ...options, about }), path);
}

/** Hands what is to be stored to `keep`, piece by piece. */
async function readImport(
  { path, archivePath, ...importer }: ImportTask,
  loadOwn: () => Promise<Uint8Array[]>,
  findOthers: (origins: string[]) => Promise<FoundNote[]>,
  keep: (imported: Imported) => unknown,
): Promise<ImportReport> {
  let archive: Promise<Archive> | undefined;
  try {
    const contents = readFile(await readBytes(path), importer.work);
    const found: FoundNote[][] = [];
    for (const origins = originsIn(contents); origins.length > 0;)
      found.push(await findOthers(origins.splice(0, ORIGINS_AT_ONCE)));
    const { report, imported } = await importInto(Sidecar.load(await loadOwn()), contents, found.flat(), {
      ...importer,
      readArticle: async (path) =>
        archivePath === undefined
          ? undefined
          : articlesOf(await (archive ??= openArchive(archivePath)))(path),
    });
    for (const piece of imported) await keep(piece);
    return report;
  } catch (error) {
    return asDomainError(error);
  } finally {
    await archive?.then((opened) => opened.close()).catch(() => undefined);
  }
}

const tasks = { exportAccount, readImport };
export type FileTasks = typeof tasks;
serveTasks(tasks);
