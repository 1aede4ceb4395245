import { PIECE_BYTES } from '@postil/app-shell';
import { retryDelay } from '@postil/network';
import { type ApiClient, ApiError, UnreachableError } from '@postil/sync-client';
import { t } from '../../i18n';
import { messageOf } from '../../ui/use-task';
import { platform } from '../device/platform';
import type { Transfer } from '../device/records';
import { amendTransfer, myArchives, myTransfers, storedArchives } from '../device/stored-archives';
import { sweep } from '../device/sweep';
import { announce, HEARTBEAT_MS, mustGiveWay, type Progress, runsElsewhere } from './progress';
import { rest, runTransfer } from './run-transfer';

/** A download that has filled the device leaves 8 MB, so that notes can still be saved. */
const PIECES_GIVEN_BACK = 16;
const CLAIM_MS = 200;

const isWanted = ({ paused, error }: Transfer): boolean => !paused && error === undefined;
const willPass = (error: unknown): boolean =>
  error instanceof UnreachableError || (error instanceof ApiError && error.willPass);

/** Runs the current user's transfers, in one tab each, until the signal aborts. */
export function runTransfers(api: ApiClient, signal: AbortSignal): void {
  const running = new Map<string, { stop: AbortController; progress: Progress }>();

  let beatAt = 0;

  function beat(): void {
    beatAt = performance.now();
    const wanted = signal.aborted ? [] : myTransfers().filter(isWanted);
    for (const [key, { stop, progress }] of running) {
      if (wanted.some((transfer) => transfer.key === key) && !mustGiveWay(key)) announce(key, progress);
      else stop.abort();
    }
    for (const { key } of wanted) if (!running.has(key) && !runsElsewhere(key)) start(key);
  }

  function start(key: string): void {
    const state = { stop: new AbortController(), progress: { step: 'queued' } as Progress };
    running.set(key, state);
    announce(key, state.progress);
    const onProgress = (progress: Progress): void => {
      state.progress = progress;
      // A hidden tab's timers may fire only once a minute.
      if (performance.now() - beatAt > HEARTBEAT_MS) beat();
    };
    // The pause lets two tabs that began at once hear each other before either writes.
    void rest(CLAIM_MS, state.stop.signal)
      .then(beat)
      .then(() => persist(key, api, state.stop.signal, onProgress))
      .then(sweep)
      .then(() => void indexPacks())
      .catch(console.warn)
      .finally(() => running.delete(key));
  }

  void sweep().then(indexPacks).catch(console.warn);
  const timer = setInterval(beat, HEARTBEAT_MS);
  const unsubscribe = storedArchives.subscribe(beat);
  signal.addEventListener('abort', () => {
    clearInterval(timer);
    unsubscribe();
    beat();
  });
}

/** Ahead of the first search. A failure shows when someone searches, which tries again. */
async function indexPacks(): Promise<void> {
  for (const archive of myArchives().filter(({ pack, inPlace }) => pack && !inPlace)) {
    await import('../device/full-text/build-index')
      .then(({ buildIndex }) => buildIndex(archive))
      .catch(console.warn);
  }
}

/** Tries for as long as only the network is at fault. */
async function persist(
  key: string,
  api: ApiClient,
  signal: AbortSignal,
  onProgress: (progress: Progress) => void,
): Promise<void> {
  let failures = 0;
  const report = (progress: Progress): void => {
    if (progress.step === 'downloading') failures = 0;
    onProgress(progress);
  };
  while (!signal.aborted) {
    const transfer = myTransfers().find((each) => each.key === key);
    try {
      return transfer && (await runTransfer({ transfer, api, signal, report }));
    } catch (error) {
      if (signal.aborted) return;
      if (!willPass(error)) return giveUp(key, error, signal, report);
      report({ step: 'waiting' });
      await rest(retryDelay(++failures), signal);
    }
  }
}

async function giveUp(
  key: string,
  error: unknown,
  signal: AbortSignal,
  report: (progress: Progress) => void,
): Promise<void> {
  // The mobile app's storage does not say why a write failed.
  const isFull =
    (error instanceof Error && error.name === 'QuotaExceededError') ||
    ((await platform.freeBytes()) ?? Infinity) < 2 * PIECE_BYTES;
  const reason = isFull ? t('This device is full. Free some space, then resume.') : messageOf(error);
  report({ step: 'stopped', reason });
  if (isFull) {
    const pieces = Math.floor((await platform.files.size(key)) / PIECE_BYTES);
    await platform.files.truncate(key, Math.max(0, pieces - PIECES_GIVEN_BACK) * PIECE_BYTES);
  }
  // Even this may not fit at first, as a browser frees room some time after a deletion.
  while (!signal.aborted)
    await amendTransfer(key, { error: reason })
      .catch(console.warn)
      .then(() => rest(1000, signal));
}
