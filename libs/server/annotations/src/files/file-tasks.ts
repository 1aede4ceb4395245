import { readFile as readBytes } from 'node:fs/promises';
import { type Card, CARDS, readCard, Sidecar } from '@postil/annotations';
import { WorkNames } from '@postil/catalogue/joined-works';
import { serveTasks } from '@postil/heavy-work';
import {
  articlesOf,
  binnedItemOf,
  type Entry,
  type ExportOptions,
  type FileContents,
  type Format,
  type ImportReport,
  originsIn,
  readFile,
  splitHeld,
} from '@postil/sidecar-files';
import { exportPieces, underPresentNames } from '@postil/sidecar-files/exports';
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
  /** The present name of each work that was joined to another. */
  joinedWorks: Record<string, string>;
}

export interface ImportTask extends Importer {
  path: string;
  archivePath?: string;
  /** The user's private layers under a joined work's former names. */
  earlier: (Pick<Importer, 'work' | 'limits'> & { id: string; updates: Uint8Array[] })[];
}

const ORIGINS_AT_ONCE = 1000;

/** It keeps the bin, and what is hidden. It reads documents, since only they say which words of a group note are whose. */
async function exportAccount(
  { format, user, layers, asOneLayer, joinedWorks, ...options }: AccountExport,
  path: string,
  load: (layerId: string) => Promise<OwnSidecars>,
): Promise<PlacedClip[]> {
  let entries: Entry[] = [];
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
  if (format === 'markdown') entries = underPresentNames(entries, new WorkNames(joinedWorks));
  if (asOneLayer) {
    const live = entries.filter(({ annotation }) => !annotation.deleted);
    const binned = entries.flatMap((entry) => (entry.annotation.deleted && binnedItemOf(entry)) || []);
    return spoolExport(exportPieces(format, live, { ...options, binned }), path);
  }
  const about = { ...options.about, ...(cards.length > 0 && { cards }) };
  return spoolExport(exportPieces(format, entries, { ...options, about }), path);
}

/** Hands what is to be stored to `keep`, piece by piece, with its layer if that is one of the `earlier`. */
async function readImport(
  { path, archivePath, earlier, ...importer }: ImportTask,
  loadOwn: () => Promise<Uint8Array[]>,
  findOthers: (origins: string[]) => Promise<FoundNote[]>,
  keep: (imported: Imported, layerId?: string) => unknown,
): Promise<ImportReport> {
  let archive: Promise<Archive> | undefined;
  try {
    const contents = readFile(await readBytes(path), importer.work, [], () => importer.names);
    const found: FoundNote[][] = [];
    for (const origins = originsIn(contents); origins.length > 0;)
      found.push(await findOthers(origins.splice(0, ORIGINS_AT_ONCE)));
    const total: ImportReport = { imported: 0, unchanged: 0, skipped: [] };
    const add = async (
      into: Sidecar,
      part: FileContents,
      layer?: ImportTask['earlier'][number],
    ): Promise<void> => {
      const { report, imported } = await importInto(into, part, found.flat(), {
        ...importer,
        ...layer,
        readArticle: async (path) =>
          archivePath === undefined
            ? undefined
            : articlesOf(await (archive ??= openArchive(archivePath)))(path),
      });
      for (const piece of imported) await keep(piece, layer?.id);
      total.imported += report.imported;
      total.unchanged += report.unchanged;
      total.skipped = total.skipped.concat(report.skipped);
    };
    for (const layer of earlier) {
      const into = Sidecar.load(layer.updates);
      const [items, rest] = splitHeld(contents.items, into.all(), importer.names);
      contents.items = rest;
      await add(into, { ...contents, items, skipped: [] }, layer);
    }
    await add(Sidecar.load(await loadOwn()), contents);
    return total;
  } catch (error) {
    return asDomainError(error);
  } finally {
    await archive?.then((opened) => opened.close()).catch(() => undefined);
  }
}

const tasks = { exportAccount, readImport };
export type FileTasks = typeof tasks;
serveTasks(tasks);
