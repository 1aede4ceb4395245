import { DocumentError } from '@postil/documents/core';
import { listen, tell } from '../frame/host';
import type { PdfRequest } from '../messages';
import { FileLoader } from './file-loader';
import type { Handover } from './loader';
import { applyLook } from './look';
import { PdfView } from './view';

const { port, worker, restoreBuiltIns } = (window as unknown as { handover: Handover }).handover;

// pdf.js has been loaded, and with it a slower `push`.
restoreBuiltIns();

async function show(request: PdfRequest): Promise<PdfView> {
  applyLook(request.appearance, request.words);
  document.documentElement.lang = request.language ?? '';
  // So that two fingers pan a zoomed page while a pen is in hand.
  document.documentElement.dataset.postilWide = '';
  const loader = new FileLoader();
  const view = new PdfView(await loader.open(request, worker), loader, request);
  await view.show();
  return view;
}

// One command at a time, in order: a scroll to a mark waits for the mark to be placed.
let queue = Promise.resolve();
let view: PdfView | undefined;
listen(port, (command) => {
  queue = queue
    .then(async () => {
      if (command.type === 'showPdf') view = await show(command);
      else await view?.handle(command);
    })
    .catch((error: unknown) => {
      const isKnown = error instanceof DocumentError;
      tell({
        type: 'failed',
        reason: isKnown ? error.message : String(error),
        fault: isKnown ? error.fault : undefined,
      });
      if (view) reportError(error);
    });
});
