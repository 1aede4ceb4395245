import { copyFile, rm, stat } from 'node:fs/promises';
import {
  DISK_RESERVE_BYTES,
  KNOWN_MODELS,
  type ManifestEntry,
  ModelError,
  modelIdOf,
  parseManifest,
} from '@postil/models';
import { hashFile, inspectFile, type InstalledModel, type ModelStore } from '@postil/models/node';
import { formatSize } from '@postil/planner';
import {
  DownloadError,
  downloadFile,
  type DownloadOptions,
  explainDiskError,
  fetchDocument,
  locateDownload,
  renameDurably,
  requireRoom,
} from '@postil/server/downloads';
import { isUrl } from '@postil/zim/node';

export interface Installing extends Pick<DownloadOptions, 'signal' | 'onProgress' | 'maxBytes'> {
  /** Another Postil's address. */
  mirror?: string;
  sha256?: string;
}

type Located = Pick<ManifestEntry, 'id'> &
  Partial<Pick<ManifestEntry, 'kind'>> & { file: Parameters<typeof downloadFile>[0] };

async function onMirror(id: string, mirror: string, signal?: AbortSignal): Promise<Located> {
  const { bytes, url } = await fetchDocument(`${mirror.replace(/\/+$/, '')}/api/inference/models`, {
    signal,
  });
  const json: unknown = await new Response(new Uint8Array(bytes)).json().catch(() => undefined);
  const { models } = parseManifest(json);
  const entry = models.find((model) => model.id === id);
  if (!entry?.sha256) {
    const held = models.map((model) => model.id).join(', ') || 'none';
    throw new ModelError(`The mirror has no model named "${id}". It has: ${held}.`);
  }
  return {
    ...entry,
    file: { urls: [new URL(entry.url, url).href], size: entry.sizeBytes, sha256: entry.sha256 },
  };
}

/** A hub that keeps files in Git LFS gives each one's size and hash in a pointer, at `raw` in place of `resolve`. */
async function atAddress(url: string, { signal, sha256 }: Installing): Promise<Located['file']> {
  if (sha256) return { ...(await locateDownload(url, { signal })), sha256 };
  if (!url.includes('/resolve/')) return locateDownload(url, { signal });
  const pointer = await fetchDocument(url.replace('/resolve/', '/raw/'), { signal, maxBytes: 10_000 });
  const [, hash, size] = /^oid sha256:([0-9a-f]{64})\s+size (\d+)/m.exec(pointer.bytes.toString()) ?? [];
  if (!hash) throw new ModelError(`${new URL(url).host} gave no checksum for this model.`);
  return { urls: [url], size: Number(size), sha256: hash };
}

async function download(
  store: ModelStore,
  { id, kind, file }: Located,
  options: Installing,
): Promise<InstalledModel> {
  const { sha256 } = await downloadFile(file, await store.placeFor(id, kind), {
    ...options,
    reserveBytes: DISK_RESERVE_BYTES,
    async check(path) {
      await inspectFile(path).catch((error: Error) => {
        throw new DownloadError('corrupt', error.message);
      });
    },
  });
  const model = (await store.find(id))!;
  await store.note(model, { sha256 });
  return model;
}

async function copy(
  store: ModelStore,
  path: string,
  { maxBytes = Infinity, sha256 }: Installing,
): Promise<InstalledModel> {
  const stats = await stat(path).catch(() => undefined);
  if (!stats?.isFile()) {
    const known = KNOWN_MODELS.map(({ id }) => id).join(', ');
    throw new ModelError(`"${path}" is neither a file nor one of the known models: ${known}.`);
  }
  const { kind } = await inspectFile(path);
  if (stats.size > maxBytes)
    throw new ModelError(
      `This model has ${formatSize(stats.size)}, which is over the budget of ${formatSize(maxBytes)}.`,
    );
  const id = modelIdOf(path);
  const target = await store.placeFor(id, kind);
  const draft = `${target}.copy`;
  await requireRoom(store.folder, stats.size, DISK_RESERVE_BYTES);
  try {
    await copyFile(path, draft);
    if (sha256 && sha256.toLowerCase() !== (await hashFile(draft)))
      throw new ModelError('The file does not match its checksum.');
    await renameDurably(draft, target);
  } catch (error) {
    await rm(draft, { force: true });
    throw explainDiskError(error);
  }
  return (await store.find(id))!;
}

/** Installs a known model by its id, one from a mirror, an address or a file. Run again, a download resumes. */
export async function installModel(
  store: ModelStore,
  source: string,
  options: Installing = {},
): Promise<InstalledModel> {
  if (options.mirror) return download(store, await onMirror(source, options.mirror, options.signal), options);
  const known = KNOWN_MODELS.find(({ id }) => id === source);
  const url = known?.url ?? source;
  if (!isUrl(url)) return copy(store, source, options);
  return download(
    store,
    { id: modelIdOf(url), kind: known?.kind, file: await atAddress(url, options) },
    options,
  );
}
