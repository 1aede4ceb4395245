import { markAction } from '../lib/double-click';
import { shell } from '../lib/mobile-shell';
import { toastError } from './notify';

/** Long enough for the slowest browser to have started the download. */
const KEEP_URL_MS = 60_000;

export function saveFile(name: string, content: Blob): void {
  markAction();
  const safeName = name.replace(/\p{Bidi_Control}/gu, '').replace(/[\\/:*?"<>|\p{Cc}]+/gu, '-');
  if (shell) return void shell.shareFile(safeName, content).catch(toastError);
  const link = document.createElement('a');
  link.href = URL.createObjectURL(content);
  link.download = safeName;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), KEEP_URL_MS);
}
