import { Directory, Filesystem } from '@capacitor/filesystem';
import { Share, type ShareOptions } from '@capacitor/share';
import { PIECE_BYTES } from '@postil/app-shell';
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
  const file = { ...FOLDER, path: `${FOLDER.path}/${name}` };
  // In pieces, since a whole video as one string of base64 is more than a phone's bridge can carry.
  const pieceAt = (at: number): Promise<string> => toBase64(content.slice(at, at + PIECE_BYTES));
  const { uri } = await Filesystem.writeFile({ ...file, data: await pieceAt(0), recursive: true });
  for (let at = PIECE_BYTES; at < content.size; at += PIECE_BYTES)
    await Filesystem.appendFile({ ...file, data: await pieceAt(at) });
  await share({ files: [uri] });
}
