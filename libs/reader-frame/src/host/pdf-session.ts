import { DocumentError, LIMITS, PDF_RANGE_BYTES } from '@postil/documents/core';
import { fetchPdfAsset } from '@postil/documents/pdf/assets';
import { address } from 'virtual:postil-pdf-view';
import type { ContentSource, FrameEvents } from '../article-frame.types';
import type { FromFrame, PdfScripts } from '../messages';
import type { Sandbox } from './sandbox';

type PdfMessage = Extract<FromFrame, { type: 'range' | 'pdfAsset' | 'pdfTexts' | 'pdfPage' | 'pdfZoom' }>;

/** Only these may the view ask for, and by no name that leads out of their folder. */
const ASSET = /^(cmaps|standard_fonts|wasm)\/\w[\w.-]*$/;

async function fetchView(): Promise<Blob> {
  const response = await fetch(new URL(address, document.baseURI));
  if (!response.ok) throw new Error(`${address} answered ${response.status}`);
  return response.blob();
}

async function fetchPdfScripts(): Promise<PdfScripts> {
  const [library, worker, view] = await Promise.all([
    fetchPdfAsset('pdf.js'),
    fetchPdfAsset('pdf.worker.js'),
    fetchView(),
  ]).catch((cause: unknown) => {
    throw new Error('The PDF viewer could not be loaded. Check the connection, and try again.', { cause });
  });
  return { library, worker, view };
}

const readPdfAsset = async (name: string): Promise<Uint8Array | undefined> =>
  ASSET.test(name) ? new Uint8Array(await (await fetchPdfAsset(name)).arrayBuffer()) : undefined;

/** What the host does for a PDF view alone. The view can read its own file and pdf.js's, and nothing else. */
export class PdfSession {
  readonly scripts = fetchPdfScripts();
  private readonly ahead = new Map<string, Promise<Uint8Array | undefined>>();
  private readFailure?: Error;

  constructor(
    private readonly source: ContentSource,
    private readonly path: string,
    private readonly size: number,
  ) {
    // Every file is first read at both its ends, which can be done while pdf.js starts.
    for (const start of new Set([0, size - 1 - ((size - 1) % PDF_RANGE_BYTES)])) {
      const end = Math.min(size, start + PDF_RANGE_BYTES);
      if (size > 0 && size <= LIMITS.fileBytes) this.ahead.set(`${start} ${end}`, this.read(start, end));
    }
  }

  receive(message: PdfMessage, sandbox: Sandbox, events: FrameEvents): void {
    const { source, path, size } = this;
    switch (message.type) {
      case 'range':
        return sandbox.answer(message.id, async () => {
          const end = Math.min(size, message.end);
          if (end <= message.start) return new Uint8Array();
          const key = `${message.start} ${end}`;
          const reading = this.ahead.get(key) ?? this.read(message.start, end);
          this.ahead.delete(key);
          const bytes = await reading;
          // A view would carry across all of the buffer behind it.
          return bytes?.slice();
        });
      case 'pdfAsset':
        return sandbox.answer(message.id, () => readPdfAsset(message.name));
      case 'pdfTexts':
        return sandbox.answer(message.id, async () => (await source.parts(path)).map(({ text }) => text));
      case 'pdfPage':
        return events.onPdfPage?.({ page: message.page, hasText: message.hasText });
      case 'pdfZoom':
        return events.onPdfZoom?.(message.zoom);
    }
  }

  /** Why the file did not open, if that is known better here than the view could say. */
  failureOf({ fault, reason }: Extract<FromFrame, { type: 'failed' }>): Error | undefined {
    return fault ? new DocumentError(fault, reason) : this.readFailure;
  }

  private read(start: number, end: number): Promise<Uint8Array | undefined> {
    return this.source
      .readRange(this.path, start, end)
      .catch((error: Error) => void (this.readFailure = error));
  }
}
