// All that the PDF view's page holds at first. The app hands it the rest, since it may fetch nothing.
import { keepBuiltIns } from '@postil/documents/pdf';
import type { PdfScripts } from '../messages';

export interface Handover {
  port: MessagePort;
  worker: Worker;
  restoreBuiltIns(): void;
}

addEventListener('message', function accept({ source, data, ports: [port] }: MessageEvent<PdfScripts>) {
  if (source !== parent || !port) return;
  removeEventListener('message', accept);
  const fail = (): void =>
    port.postMessage({ type: 'failed', reason: 'this browser cannot run the PDF viewer.' });
  addEventListener('error', fail);
  // First, so that it starts up while the other scripts are read.
  const handover: Handover = {
    port,
    worker: new Worker(URL.createObjectURL(data.worker)),
    restoreBuiltIns: keepBuiltIns(),
  };
  handover.worker.onerror = fail;
  Object.assign(window, { handover });
  const [library, view] = [data.library, data.view].map((code) =>
    Object.assign(document.createElement('script'), {
      src: URL.createObjectURL(code),
      async: false,
      onerror: fail,
    }),
  );
  view!.onload = () => removeEventListener('error', fail);
  document.head.append(library!, view!);
});
