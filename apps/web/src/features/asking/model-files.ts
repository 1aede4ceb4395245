import { PIECE_BYTES } from '@postil/app-shell';
import type { SizedModel } from '@postil/models';
import { platform } from '../../data/device/platform';
import { type DeviceModel, deviceModels, modelKey } from '../../data/device/stored-models';

export function saveModel(model: DeviceModel): void {
  deviceModels.set([...deviceModels.get().filter(({ id }) => id !== model.id), model]);
}

export async function removeModel(id: string): Promise<void> {
  await platform.files.remove(modelKey(id));
  deviceModels.set(deviceModels.get().filter((model) => model.id !== id));
}

export async function* piecesOf({ id, sizeBytes }: SizedModel): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  const step = 16 * PIECE_BYTES;
  for (let at = 0; at < sizeBytes; at += step) {
    const piece = await platform.files.read(modelKey(id), at, Math.min(step, sizeBytes - at));
    if (!piece) throw new Error('The model has been cleared from this device’s storage.');
    yield piece as Uint8Array<ArrayBuffer>;
  }
}

/** Made of small blobs, which the browser may keep on disk. */
export async function modelBlob(model: SizedModel): Promise<Blob> {
  const parts: Blob[] = [];
  for await (const piece of piecesOf(model)) parts.push(new Blob([piece]));
  return new Blob(parts);
}
