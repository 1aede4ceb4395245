import { DocumentError } from '@postil/documents/core';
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
    throw new Error('The PDF viewer did not arrive. Check the connection, and try again.', { cause });
  });
  return { library, worker: new Blob([worker], { type: 'text/javascript' }), view };
}

const readPdfAsset = async (name: string): Promise<Uint8Array | undefined> =>
  ASSET.test(name) ? new Uint8Array(await (await fetchPdfAsset(name)).arrayBuffer()) : undefined;

/** What the host does for a PDF view alone. The view can read its own file and pdf.js's, and nothing else. */
export class PdfSession {
  readonly scripts = fetchPdfScripts();
  private readFailure?: Error;

  constructor(
    private readonly source: ContentSource,
    private readonly path: string,
    private readonly size: number,
  ) {}

  receive(message: PdfMessage, sandbox: Sandbox, events: FrameEvents): void {
    const { source, path, size } = this;
    switch (message.type) {
      case 'range':
        return sandbox.answer(message.id, async () => {
          const end = Math.min(size, message.end);
          if (end <= message.start) return new Uint8Array();
          const bytes = await source.readRange(path, message.start, end).catch((error: Error) => {
            this.readFailure = error;
          });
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
}
