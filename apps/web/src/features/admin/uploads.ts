import type { Download } from '@postil/api-schema';
import { pause } from '@postil/network';
import { type ApiClient, ApiError, UnreachableError } from '@postil/sync-client';
import { perProfile, type Profile } from '../../data/session/profile';
import { t } from '../../i18n';
import { createStore } from '../../lib/store';
import { messageOf } from '../../ui/use-task';

export interface Upload {
  file: File;
  sentBytes: number;
  /** `interrupted` goes on by itself. */
  state: 'sending' | 'interrupted' | 'checking' | 'done' | 'failed';
  error?: string;
}

/** Small enough that bad Wi-Fi loses little, and large enough that good Wi-Fi is kept busy. */
const PART_BYTES = 4e6;
const RETRY_MS = 3000;
const CHECK_MS = 1000;

/** Kept outside the screen, so that an upload goes on while the admin looks elsewhere. */
export const uploadsOf = perProfile(() => createStore<Upload[]>([]));

const askToStay = (event: Event): void => event.preventDefault();

async function advance(api: ApiClient, file: File, { id, state, doneBytes }: Download): Promise<Download> {
  if (state !== 'receiving') return pause(CHECK_MS).then(() => api.get(`api/admin/downloads/${id}`));
  // Read first, so that a file that has gone with its stick is not taken for trouble with the network.
  const body = new Blob([await file.slice(doneBytes, doneBytes + PART_BYTES).arrayBuffer()]);
  await api.fetch(`api/admin/uploads/${id}?offset=${doneBytes}`, { method: 'PUT', body });
  return api.get(`api/admin/downloads/${id}`);
}

async function transfer(
  api: ApiClient,
  file: File,
  report: (change: Partial<Upload>) => void,
): Promise<void> {
  const announcement = { fileName: file.name, sizeBytes: file.size, fingerprint: String(file.lastModified) };
  let upload = await api.send<Download>('POST', 'api/admin/uploads', announcement);
  for (let isInDoubt = false; upload.state !== 'done';) {
    if (upload.state === 'failed' || upload.state === 'cancelled')
      throw new Error(upload.error ?? t('This upload was cancelled.'));
    try {
      // A part may have arrived though its answer did not.
      upload = isInDoubt
        ? await api.get(`api/admin/downloads/${upload.id}`)
        : await advance(api, file, upload);
      isInDoubt = false;
      report({ sentBytes: upload.doneBytes, state: upload.state === 'receiving' ? 'sending' : 'checking' });
    } catch (error) {
      if (!(error instanceof UnreachableError || (error instanceof ApiError && error.willPass))) throw error;
      isInDoubt = true;
      report({ state: 'interrupted' });
      await pause(RETRY_MS);
    }
  }
}

export async function startUpload(profile: Profile, file: File): Promise<void> {
  const uploads = uploadsOf(profile);
  const isOver = ({ state }: Upload): boolean => state === 'done' || state === 'failed';
  if (uploads.get().some((each) => each.file.name === file.name && !isOver(each))) return;
  const report = (change: Partial<Upload>): void =>
    uploads.set(uploads.get().map((each) => (each.file === file ? { ...each, ...change } : each)));
  uploads.set([
    { file, sentBytes: 0, state: 'sending' },
    ...uploads.get().filter((each) => each.file.name !== file.name),
  ]);
  addEventListener('beforeunload', askToStay);
  await transfer(profile.api, file, report).then(
    () => report({ state: 'done' }),
    (error: unknown) => report({ state: 'failed', error: messageOf(error) }),
  );
  if (uploads.get().every(isOver)) removeEventListener('beforeunload', askToStay);
}
