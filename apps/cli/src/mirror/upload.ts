import { stat } from 'node:fs/promises';
import { type Download, MAX_UPLOAD_PART_BYTES } from '@postil/api-schema';
import { archiveNameOf } from '@postil/zim';
import { openSource } from '@postil/zim/node';
import { type AdminClient, sizeText, tell } from './admin-client';
import { showDownloads, waitFor } from './queue';

/** A split archive is joined on its way. Run again, it resumes. */
async function sendFile(client: AdminClient, file: string): Promise<Download> {
  const source = await openSource(file);
  try {
    const { size } = source;
    const fingerprint = String((await stat(file).catch(() => undefined))?.mtimeMs);
    const fileName = `${archiveNameOf(file)}.zim`;
    let upload = await client.call<Download>('POST', 'uploads', { fileName, sizeBytes: size, fingerprint });
    while (upload.state === 'receiving') {
      const offset = upload.doneBytes;
      const part = await source.read(offset, Math.min(MAX_UPLOAD_PART_BYTES, size - offset));
      upload = await client.call('PUT', `uploads/${upload.id}?offset=${offset}`, part);
      if (process.stderr.isTTY) tell(`${upload.name}: ${sizeText(upload.doneBytes)} of ${sizeText(size)}`);
    }
    return upload;
  } finally {
    await source.close();
  }
}

export async function upload(client: AdminClient, files: string[]): Promise<void> {
  const sent: Download[] = [];
  for (const file of files) sent.push(await sendFile(client, file));
  await showDownloads(client, await waitFor(client, sent));
}
