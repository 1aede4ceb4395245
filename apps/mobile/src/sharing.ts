import { Directory, Filesystem } from '@capacitor/filesystem';
import { Share, type ShareOptions } from '@capacitor/share';
import { toBase64 } from './base64';

/** Android lets other apps read this folder alone: see file_paths.xml. */
const FOLDER = { path: 'shared', directory: Directory.Cache };

async function share(options: ShareOptions): Promise<void> {
  await Share.share(options).catch((error: Error) => {
    if (error.message !== 'Share canceled') throw error;
  });
}

export const shareLink = (url: string): Promise<void> => share({ url });

export async function shareFile(name: string, content: Blob): Promise<void> {
  // The receiving app may read the file long after the sheet closes, so each goes only when the next is made.
  await Filesystem.rmdir({ ...FOLDER, recursive: true }).catch(() => undefined);
  const data = await toBase64(content);
  const { uri } = await Filesystem.writeFile({
    ...FOLDER,
    path: `${FOLDER.path}/${name}`,
    data,
    recursive: true,
  });
  await share({ files: [uri] });
}
