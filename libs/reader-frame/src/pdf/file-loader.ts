import type { PdfLibrary } from '@postil/documents/pdf';
import { PdfFile } from '@postil/documents/pdf';
import { ask } from '../frame/host';
import type { PdfRequest } from '../messages';

const RETRY_MS = 2000;

/** The file, as the app reads it for the view. Once it is open, a part that cannot be had is waited for. */
export class FileLoader {
  private isOpen = false;
  private waits = 0;
  private readonly stalled = new Set<() => void>();

  async open({ path, size }: PdfRequest, worker: Worker): Promise<PdfFile> {
    const read = (start: number, length: number): Promise<Uint8Array> =>
      this.persist(() => ask('range', { start, end: start + length }));
    const file = await PdfFile.open({ path, size, read }, async () => ({
      library: (globalThis as unknown as { pdfjsLib: PdfLibrary }).pdfjsLib,
      startWorker: () => worker,
      readAsset: (name) => this.persist(() => ask('pdfAsset', { name })),
      tellsGlyphWidths: true,
    }));
    this.isOpen = true;
    return file;
  }

  /** Undefined as soon as a read has failed, though `work` goes on. */
  unlessStalled<T>(work: Promise<T>): Promise<T | undefined> {
    return new Promise((resolve, reject) => {
      const giveUp = (): void => resolve(undefined);
      this.stalled.add(giveUp);
      work.then(resolve, reject).finally(() => this.stalled.delete(giveUp));
    });
  }

  private async persist(attempt: () => Promise<Uint8Array | undefined>): Promise<Uint8Array> {
    let bytes = await attempt();
    if (bytes) return bytes;
    if (!this.isOpen) throw new Error('The file could not be read.');
    document.documentElement.toggleAttribute('data-waiting', ++this.waits > 0);
    for (; !bytes; bytes = await attempt()) {
      for (const giveUp of this.stalled) giveUp();
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
    document.documentElement.toggleAttribute('data-waiting', --this.waits > 0);
    return bytes;
  }
}
