import { myArchives, myTransfers, storedArchives } from '../device/stored-archives';
import type { Profile } from '../session/profile';

/** Tidying waits until the first screen has had the device to itself. */
const SETTLE_MS = 3000;

/** Downloads and tidies for as long as this person uses the device. Its code loads only when it is needed. */
export function runBackgroundWork({ api }: Profile, signal: AbortSignal): void {
  let started = false;
  function start(): void {
    if (started || signal.aborted) return;
    started = true;
    import('./transfer-runner').then(
      ({ runTransfers }) => signal.aborted || runTransfers(api, signal),
      () => (started = false),
    );
  }
  const startIfNeeded = (): void => void (myTransfers().length > 0 && start());
  signal.addEventListener('abort', storedArchives.subscribe(startIfNeeded));
  function keepPdfViewer(): void {
    if (signal.aborted || myArchives().length === 0) return;
    import('../device/keep-pdf-viewer')
      .then(({ keepPdfViewerFor }) => keepPdfViewerFor(myArchives()))
      .catch(() => undefined);
  }
  signal.addEventListener('abort', storedArchives.subscribe(keepPdfViewer));
  setTimeout(keepPdfViewer, SETTLE_MS);
  addEventListener('online', start, { signal });
  setTimeout(start, SETTLE_MS);
  startIfNeeded();
}
