import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import { PIECE_BYTES } from '@postil/app-shell';
import {
  inspectModel,
  type Machine,
  type ManifestEntry,
  measureMemorySpeed,
  modelIdOf,
  modelTitleOf,
} from '@postil/models';
import type { ApiClient } from '@postil/sync-client';
import { BlobSource } from '@postil/zim';
import { platform } from '../../data/device/platform';
import { deviceModels, modelKey } from '../../data/device/stored-models';
import { download } from '../../data/transfers/download';
import { t } from '../../i18n';
import { formatBytes } from '../../i18n/format';
import { piecesOf, removeModel, saveModel } from './model-files';

/** Notes must always have room. */
const RESERVE_BYTES = 100e6;
/** What a browser on plain HTTP, which does not tell, is taken to have. */
const USUAL_MEMORY_GB = 4;

/** The llama.cpp build needs 64-bit memory and promise integration. Its fallback would come from a CDN. */
export function canRunModels(): boolean {
  try {
    new WebAssembly.Memory({ address: 'i64', initial: 1n } as unknown as WebAssembly.MemoryDescriptor);
    return 'Suspending' in WebAssembly;
  } catch {
    return false;
  }
}

let memorySpeed: number | undefined;

export async function probeDevice(): Promise<Machine> {
  const { deviceMemory = USUAL_MEMORY_GB } = navigator as { deviceMemory?: number };
  return {
    memoryBytes: deviceMemory * 0.5e9,
    freeDiskBytes: (await platform.freeBytes()) ?? Infinity,
    // On one thread, WebAssembly gets through weights at a fraction of the speed of a plain copy.
    bytesPerSecond: (memorySpeed ??= measureMemorySpeed() / 4),
  };
}

async function requireRoom(bytes: number): Promise<void> {
  const lacking = bytes + RESERVE_BYTES - ((await platform.freeBytes()) ?? Infinity);
  if (lacking > 0)
    throw new Error(
      t('This device needs {size} more free space for this model.', { size: formatBytes(lacking) }),
    );
}

/** It is ten times the rest of the app, so it comes to a device only with a model. */
const fetchEngine = async (signal: AbortSignal): Promise<void> =>
  (await import('./wllama-engine')).fetchRuntime(signal);

export interface Fetching {
  signal: AbortSignal;
  onProgress(fraction: number): void;
}

/** From the school's server. Called again, it goes on where it stopped. */
export async function fetchModel(
  api: ApiClient,
  entry: ManifestEntry,
  { signal, onProgress }: Fetching,
): Promise<void> {
  const { id, title, sizeBytes } = entry;
  const model = { id, title, sizeBytes, isWhole: false };
  await requireRoom(sizeBytes - (await platform.files.size(modelKey(id))));
  await fetchEngine(signal);
  await download({
    ...{ api, signal, route: `api/inference/${entry.url}`, key: modelKey(id) },
    file: deviceModels.get().find((each) => each.id === id)?.file,
    onFile: (file) => Promise.resolve(saveModel({ ...model, file })),
    onProgress: (done, total) => onProgress(done / total),
  });
  const hash = sha256.create();
  for await (const piece of piecesOf(model)) hash.update(piece);
  if (bytesToHex(hash.digest()) === entry.sha256) return saveModel({ ...model, isWhole: true });
  await removeModel(id);
  throw new Error('The file does not match its checksum, so it was deleted.');
}

export async function copyModel(file: File, { signal, onProgress }: Fetching): Promise<void> {
  if ((await inspectModel(new BlobSource(file))).kind !== 'chat')
    throw new Error('This model does not write answers.');
  await requireRoom(file.size);
  // With no server it is fetched at the first question instead.
  await fetchEngine(signal).catch(console.warn);
  const id = modelIdOf(file.name);
  const model = { id, title: modelTitleOf(id), sizeBytes: file.size, isWhole: false };
  await removeModel(id);
  saveModel(model);
  try {
    for (let at = 0; at < file.size; at += PIECE_BYTES) {
      signal.throwIfAborted();
      onProgress(at / file.size);
      await platform.files.append(
        modelKey(id),
        at,
        new Uint8Array(await file.slice(at, at + PIECE_BYTES).arrayBuffer()),
      );
    }
  } catch (error) {
    await removeModel(id);
    throw error;
  }
  saveModel({ ...model, isWhole: true });
}
