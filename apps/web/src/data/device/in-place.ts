import { pause } from '@postil/network';
import { t } from '../../i18n';
import { STORAGE_NAMESPACE } from '../../lib/location';
import type { DeviceArchive } from './records';

/** The browser has let go of an in-place archive's files, and only the user can hand them over again. */
export class FilesNeededError extends Error {
  constructor(readonly archive: DeviceArchive) {
    super(t('Choose {file} again to read it.', { file: archive.inPlace?.parts[0]?.name ?? '' }));
  }
}

interface LastingHandle extends FileSystemFileHandle {
  requestPermission(): Promise<PermissionState>;
}

const OTHER_TABS_WAIT_MS = 300;

/** By archive key. Putting a File in IndexedDB would copy it, so these last as long as some tab does. */
const held = new Map<string, File[]>();
const readByHandles = new Set<string>();
const otherTabs = new BroadcastChannel(`${STORAGE_NAMESPACE}:in-place`);
otherTabs.onmessage = ({ data }: MessageEvent<{ key: string; files?: File[] }>) => {
  if (data.files?.length === 0) held.delete(data.key);
  else if (data.files) held.set(data.key, data.files);
  else if (held.has(data.key)) otherTabs.postMessage({ key: data.key, files: held.get(data.key) });
};

/** Whether this tab is known to have an archive's files. `filesOf` may yet find them. */
export const isInReach = (key: string): boolean => held.has(key) || readByHandles.has(key);

export function holdFiles(key: string, files: File[]): void {
  held.set(key, files);
  otherTabs.postMessage({ key, files });
}

/** Files that have no archive yet. Call `releaseFiles` once they are stored. */
export const heldFiles = async (key: string): Promise<File[] | undefined> =>
  held.get(key) ?? fromOtherTabs(key);

export function releaseFiles(key: string): void {
  held.delete(key);
  otherTabs.postMessage({ key, files: [] });
}

export async function filesOf(archive: DeviceArchive): Promise<File[]> {
  const files = held.get(archive.key) ?? (await fromHandles(archive)) ?? (await fromOtherTabs(archive.key));
  if (!files) throw new FilesNeededError(archive);
  return files;
}

/** Asks the browser to renew its permission, so it must follow a click. False if the files must be chosen again. */
export async function renewAccess(archive: DeviceArchive): Promise<boolean> {
  for (const handle of archive.inPlace?.handles ?? []) {
    await (handle as LastingHandle).requestPermission().catch(() => undefined);
  }
  return (await fromHandles(archive)) !== undefined;
}

async function fromHandles({ key, inPlace }: DeviceArchive): Promise<File[] | undefined> {
  if (!inPlace?.handles) return undefined;
  const files = await Promise.all(inPlace.handles.map((handle) => handle.getFile())).catch(() => undefined);
  const isWhole = files?.every((file, index) => file.size === inPlace.parts[index]?.size);
  readByHandles[isWhole ? 'add' : 'delete'](key);
  return isWhole ? files : undefined;
}

async function fromOtherTabs(key: string): Promise<File[] | undefined> {
  otherTabs.postMessage({ key });
  await pause(OTHER_TABS_WAIT_MS);
  return held.get(key);
}
