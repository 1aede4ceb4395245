import type { PackProgress } from '@postil/api-schema';
import { STORAGE_NAMESPACE } from '../../lib/location';
import { createStore } from '../../lib/store';

export type Progress =
  | { step: 'queued' }
  | { step: 'packing'; pack: PackProgress }
  | { step: 'downloading' | 'copying' | 'checking'; doneBytes: number; totalBytes: number }
  /** The server is out of reach. It goes on by itself. */
  | { step: 'waiting' }
  /** Until the transfer's own record says so. */
  | { step: 'stopped'; reason: string };

interface Heartbeat {
  tab: number;
  key: string;
  progress: Progress;
}

export const HEARTBEAT_MS = 500;
/** A tab that says nothing for this long has been closed or frozen, and another takes its transfers over. */
const SILENCE_MS = 2500;

/** By transfer key, whichever tab runs it. */
export const progressOf = createStore<ReadonlyMap<string, Progress>>(new Map());

const thisTab = Math.random();
const heard = new Map<string, { tab: number; at: number }>();
// Plain HTTP has no Web Locks, so tabs share the work by telling each other what they run.
const otherTabs = new BroadcastChannel(`${STORAGE_NAMESPACE}:transfers`);
otherTabs.onmessage = ({ data }: MessageEvent<Heartbeat>) => {
  heard.set(data.key, { tab: data.tab, at: performance.now() });
  show(data);
};

function show({ key, progress }: Heartbeat): void {
  progressOf.set(new Map(progressOf.get()).set(key, progress));
}

export function announce(key: string, progress: Progress): void {
  const heartbeat = { tab: thisTab, key, progress };
  show(heartbeat);
  otherTabs.postMessage(heartbeat);
}

export const runsElsewhere = (key: string): boolean =>
  performance.now() - (heard.get(key)?.at ?? -Infinity) < SILENCE_MS;

/** Of two tabs that began the same transfer at once, exactly one gives way. */
export const mustGiveWay = (key: string): boolean => runsElsewhere(key) && heard.get(key)!.tab < thisTab;
