import { type Folded, originOf, pageOf, placeOf } from '@postil/annotations';
import {
  binnedItemOf,
  type Clip,
  exportCsv,
  exportW3c,
  type FileContents,
  type FileItem,
  importContents,
  type ImportReport,
  MAX_FILE_BYTES,
  nameAuthors,
  originsIn,
  readFile,
  SidecarFileError,
  splitHeld,
} from '@postil/sidecar-files';
import { authorsOfEntry, type Entry, type LayerReplica } from '@postil/sync-client';
import { COMMONS } from '@postil/sync-protocol';
import * as Y from 'yjs';
import { t } from '../../i18n';
import { formatBytes } from '../../i18n/format';
import { toast } from '../../ui/notify';
import { saveFile } from '../../ui/save-file';
import { editionFor, knownArchives, openArchive } from '../archives/catalog';
import { readText } from '../archives/read-text';
import { currentWork, sameWork, workNames } from '../archives/work-names';
import { type Limits, serverLimits } from '../server-info';
import type { Profile } from '../session/profile';
import { foldEntries, usernameOf } from './entries';
import { privateLayer } from './layers';

export type ExportFormat = 'w3c' | 'obsidian' | 'markdown' | 'csv';

export async function exportEntries(
  profile: Profile,
  entries: Folded<Entry>[],
  format: ExportFormat,
  label: string,
): Promise<void> {
  const { engine, workspace, account } = profile;
  const authored = entries.map((entry) => {
    const { key, layer, sidecar, orphanOf } = entry;
    // A reply without its parent is shown as a page note, but a file must still say what it answers.
    const annotation = orphanOf
      ? { ...entry.annotation, kind: 'reply' as const, replyTo: orphanOf }
      : entry.annotation;
    const nameOf = (id: string): string | undefined =>
      id === workspace.ownSidecar ? account?.username : usernameOf(layer, id);
    return sidecar === COMMONS
      ? { key, sidecar, annotation, authors: nameAuthors(authorsOfEntry(entry), nameOf) }
      : { key, sidecar, annotation, author: nameOf(sidecar) };
  });
  if (format === 'csv')
    return saveFile(`${label}.csv`, new Blob([exportCsv(authored)], { type: 'text/csv' }));
  if (format === 'markdown') return (await import('./readable-files')).saveMarkdown(profile, authored, label);
  if (format === 'obsidian') return (await import('./readable-files')).saveObsidian(profile, authored, label);

  const layerOfClip = new Map(entries.map(({ layer, annotation }) => [annotation.audio?.hash, layer]));
  const getClip = async (hash: string): Promise<Uint8Array | undefined> => {
    const layer = layerOfClip.get(hash);
    return layer && (await engine.clips.get(layer, hash).catch(() => undefined))?.bytes;
  };
  const binned = [...new Set(entries.map(({ layer }) => layer))]
    .flatMap((layer) => foldEntries(layer, [...layer.written]))
    .filter(({ sidecar, annotation }) => sidecar === workspace.ownSidecar && annotation.deleted)
    .flatMap(
      ({ sidecar, annotation }) => binnedItemOf({ sidecar, annotation, author: account?.username }) ?? [],
    );
  const { parts, missingClips } = await exportW3c(authored, { label, binned, getClip });
  saveFile(`${label}.postil.json`, new Blob(parts, { type: 'application/ld+json' }));
  if (missingClips.length > 0)
    toast(
      t(
        'The file does not have the audio of {count, plural, one {# voice note} other {# voice notes}}, because that audio is not on this device.',
        { count: missingClips.length },
      ),
    );
}

const workOf = ({ id, draft }: FileItem): string => placeOf({ ...draft, id }).work;

/** Each layer that a file may change, with the items that go to it. */
function sharesOf(
  profile: Profile,
  { items, binned }: FileContents,
  into: LayerReplica | undefined,
): Map<LayerReplica, FileItem[]> {
  if (into && !into.isPrivate) return new Map([[into, items]]);
  const shares = new Map<LayerReplica, FileItem[]>();
  const deleted = new Set(binned?.map(({ id }) => id));
  const placed = new Set<FileItem>();
  for (const layer of profile.workspace.layers.values()) {
    const { work } = layer.record;
    if (!layer.isPrivate || (into && !sameWork(work, into.record.work))) continue;
    const names = workNames().all(work);
    const ours =
      names.length > 1 ? items.filter((item) => !placed.has(item) && names.includes(workOf(item))) : [];
    const held = ours.length > 0 ? splitHeld(ours, layer.own.all(), names)[0] : [];
    for (const item of held) placed.add(item);
    if (held.length > 0 || layer.written.some(({ annotation }) => deleted.has(annotation.imported?.id ?? '')))
      shares.set(layer, held);
  }
  for (const item of items.filter((each) => !placed.has(each))) {
    const layer = into ?? privateLayer(profile, currentWork(workOf(item)));
    if (!shares.get(layer)?.push(item)) shares.set(layer, [item]);
  }
  return shares;
}

/** With no layer given, each note goes to the user's private layer on the work that it names. */
export async function importEntries(
  profile: Profile,
  file: File,
  into: LayerReplica | undefined,
): Promise<ImportReport> {
  if (file.size > MAX_FILE_BYTES)
    throw new Error(
      t('{file} is larger than the limit of {limit}.', {
        file: file.name,
        limit: formatBytes(MAX_FILE_BYTES),
      }),
    );
  const works = [...new Set(knownArchives().map(({ work }) => work))];
  const names = workNames();
  const bytes = new Uint8Array(await file.arrayBuffer());
  const read = readFile(bytes, into?.record.work, works, (work) => names.all(work));
  const limits = await serverLimits();
  const contents = { ...read, items: read.items.filter(workOf) };
  const reason = t(
    'The file does not say which archive it is from. Choose one under “Import into”, and import the file again.',
  );
  const homeless = read.items.filter((item) => !workOf(item)).map(({ id }) => ({ id, reason }));
  const total: ImportReport = { imported: 0, unchanged: 0, skipped: [...read.skipped, ...homeless] };
  const shares = sharesOf(profile, contents, into);
  for (const [layer, items] of shares) {
    const report = await importIntoLayer(profile, layer, { ...contents, items, skipped: [] }, limits).catch(
      (error: unknown) => {
        // Notes on other works may have been added already, and the report must say so.
        if (shares.size === 1 || !(error instanceof SidecarFileError)) throw error;
        return { imported: 0, unchanged: 0, skipped: items.map(({ id }) => ({ id, reason: error.message })) };
      },
    );
    total.imported += report.imported;
    total.unchanged += report.unchanged;
    total.skipped = total.skipped.concat(report.skipped);
  }
  await profile.workspace.stored();
  return total;
}

/** The device has the user's notes of every layer, so it can count them with no server. */
function roomIn({ workspace }: Profile, layer: LayerReplica, { sidecarBytes, accountBytes }: Limits): number {
  const sizeOf = ({ own }: LayerReplica): number => Y.encodeStateAsUpdate(own.doc).length;
  const others = [...workspace.layers.values()].filter(
    (each) => each !== layer && each.strandedSidecars.length === 0,
  );
  const elsewhere = others.reduce((sum, each) => sum + sizeOf(each), 0);
  return Math.min(sidecarBytes, accountBytes - elsewhere) - sizeOf(layer);
}

const PAGES_AT_ONCE = 20;

/** Other people's notes that a file copies or answers. */
async function relatedNotes(
  { workspace, engine }: Profile,
  layer: LayerReplica,
  contents: FileContents,
): Promise<Entry[]> {
  if (layer.isPrivate) return [];
  const { others } = workspace;
  // A copy or a reply is on the page of the note that it goes with, unless the file does not say where that is.
  const placed = contents.items.filter(({ isPlaceless }) => !isPlaceless);
  const pages = new Set(placed.map(({ draft }) => pageOf({ ...draft.target, work: layer.record.work })));
  if (!others.progressOf(layer).isComplete)
    await engine.notes.fetchPages(layer, [...pages]).catch(() => undefined);
  if (placed.length < contents.items.length)
    for (const { page } of await others.counts(layer)) pages.add(page);
  const origins = new Set(originsIn(contents));
  const found = new Map<string, Entry>();
  for (const unread = [...pages]; unread.length > 0;)
    for (const entry of await others.read(unread.splice(0, PAGES_AT_ONCE)))
      if (entry.layer === layer && origins.has(originOf(entry.annotation))) found.set(entry.key, entry);
  return [...found.values()];
}

async function importIntoLayer(
  profile: Profile,
  layer: LayerReplica,
  contents: FileContents,
  limits: Limits,
): Promise<ImportReport> {
  const { ownSidecar } = profile.workspace;
  const { work } = layer.record;
  const edition = editionFor(work);
  const archive = edition && (await openArchive(edition.name, profile).catch(() => undefined));
  const clips = new Map<string, Clip>();
  const others = await relatedNotes(profile, layer, contents);
  const report = await importContents(contents, {
    work,
    names: workNames().all(work),
    removed: layer.record.details?.hidden.flatMap(({ annotationId, removed }) =>
      removed ? annotationId : [],
    ),
    into: layer.own,
    sidecar: ownSidecar,
    author: profile.account?.username,
    hasNoAccount: !profile.account,
    // What the server would refuse must not get in, or nothing written here later would sync.
    limits: { messageBytes: limits.messageBytes, roomBytes: roomIn(profile, layer, limits) },
    existing: [...layer.written, ...others].map(({ sidecar, annotation }) => ({
      sidecar,
      author: usernameOf(layer, sidecar),
      annotation,
    })),
    saveClip: async (clip) => void clips.set(clip.hash, clip),
    async readArticle(path) {
      // Without the page, a section anchor stays as it is, and the reader still places it.
      const page = archive && (await readText(archive, path).catch(() => undefined));
      const isOnePage = page?.parts.length === 1 && page.parts[0]!.path === page.path;
      return isOnePage ? { ...page, archiveId: archive?.archiveId } : undefined;
    },
  });
  for (const { sidecar, annotation } of layer.entries.values()) {
    const clip = sidecar === ownSidecar && clips.get(annotation.audio?.hash ?? '');
    if (clip) layer.attachClip(clip, sidecar, annotation.id);
  }
  return report;
}
