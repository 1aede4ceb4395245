import { PIECE_BYTES } from '@postil/app-shell';
import { t } from '../../i18n';
import { platform } from '../device/platform';

interface Filling {
  key: string;
  /** What is stored already, and so where the bytes start. */
  storedBytes: number;
  totalBytes: number;
  signal: AbortSignal;
  onProgress(doneBytes: number, totalBytes: number): void;
}

/** Completes a stored file from bytes that come in runs of any length. */
export async function storeStream(runs: AsyncIterable<Uint8Array>, filling: Filling): Promise<void> {
  const { key, totalBytes, signal } = filling;
  const piece = new Uint8Array(PIECE_BYTES);
  let stored = filling.storedBytes;
  let filled = 0;
  if (stored === totalBytes) return;
  for await (let bytes of runs) {
    signal.throwIfAborted();
    while (bytes.length > 0) {
      const pieceBytes = Math.min(PIECE_BYTES, totalBytes - stored);
      const taken = bytes.subarray(0, pieceBytes - filled);
      piece.set(taken, filled);
      filled += taken.length;
      bytes = bytes.subarray(taken.length);
      if (filled < pieceBytes) break;
      await platform.files.append(key, stored, piece.subarray(0, filled));
      stored += filled;
      filled = 0;
      if (stored === totalBytes) return;
    }
    filling.onProgress(stored + filled, totalBytes);
  }
  throw new Error(t('The file ended early.'));
}
