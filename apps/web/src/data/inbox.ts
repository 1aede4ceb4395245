import type { Inbox, InboxItem, InboxReading } from '@postil/api-schema';
import { useMemo } from 'react';
import { AnswerOrder } from '../lib/answer-order';
import { keepLoading } from '../lib/keep-loading';
import { createStore, useStore } from '../lib/store';
import { refreshClasses } from './class-list';
import { seenNotesOf } from './notes/seen-notes';
import { queuedRequests, sendLater, useQueued } from './queued-requests';
import { perProfile, type Profile, useProfile } from './session/profile';

export type Item = Omit<InboxItem, 'annotation' | 'answers'>;
export type InboxPage = Omit<Inbox, 'items'> & { items: Item[] };

const SAVED_AS = 'inbox';
const QUEUED_AS = 'inbox/';
const REFRESH_MS = 60_000;
/** While a class is writing, each of its devices asks no more often than this. */
const BUSY_PAUSE_MS = 5000;

/** The newest page as last seen, so that it shows offline. */
const inboxOf = perProfile(() => createStore<{ page?: InboxPage; error?: unknown }>({}));
const orderOf = perProfile(() => new AnswerOrder());

export async function fetchInbox({ api }: Profile, query: Record<string, string>): Promise<InboxPage> {
  const { items, ...rest } = await api.get<Inbox>(`api/inbox?${new URLSearchParams(query)}`);
  return { ...rest, items: items.map(({ annotation: _annotation, answers: _answers, ...item }) => item) };
}

async function loadInbox(profile: Profile, { evenIfSame = false } = {}): Promise<void> {
  const store = inboxOf(profile);
  const isNewest = orderOf(profile).ask();
  const held = evenIfSame ? undefined : store.get().page;
  const fetched = await fetchInbox(profile, { unless: held?.stamp ?? '' }).catch((error: unknown) => {
    if (isNewest()) store.set({ ...store.get(), error });
    throw error;
  });
  if (!isNewest()) return;
  const page = fetched.stamp === held?.stamp ? held : fetched;
  // An item must not lead to an assignment or a mark that the device has yet to hear of.
  const known = new Set(store.get().page?.items.map(({ id }) => id));
  if (page.items.some(({ id, summary }) => summary.assignmentId && !known.has(id)))
    void refreshClasses(profile);
  store.set({ page });
  if (page !== held) await profile.workspace.store.setValue(SAVED_AS, page).catch(console.warn);
}

/** Never rejects: what went wrong is in the store. */
export const refreshInbox = (profile: Profile): Promise<void> =>
  loadInbox(profile, { evenIfSame: true }).catch(() => undefined);

/** Keeps the inbox up to date, and on the device, until the result is called. */
export function keepInbox(profile: Profile): () => void {
  const { workspace } = profile;
  const store = inboxOf(profile);
  const restored = workspace.store
    .getValue<InboxPage>(SAVED_AS)
    .then((saved) => store.set({ ...store.get(), page: store.get().page ?? saved }), console.warn);
  const load = (): Promise<void> => restored.then(() => loadInbox(profile));
  const stopPolling = keepLoading(load, { againMs: REFRESH_MS });
  let timer: ReturnType<typeof setTimeout> | undefined;
  let askedAt = -Infinity;
  const unsubscribe = workspace.others.subscribe((_layer, pages) => {
    if (pages.length === 0) return;
    timer ??= setTimeout(
      () => {
        [timer, askedAt] = [undefined, performance.now()];
        load().catch(() => undefined);
      },
      askedAt + BUSY_PAUSE_MS - performance.now(),
    );
  });
  // A reply that was seen on its page is read, whether it reached the inbox before that or after.
  const seen = seenNotesOf(profile);
  const markSeen = (): void =>
    markRead(profile, store.get().page?.items.filter(({ id }) => seen.hasSeen(id)) ?? []);
  const stops = [stopPolling, unsubscribe, seen.changes.subscribe(markSeen), store.subscribe(markSeen)];
  return () => {
    stops.forEach((stop) => stop());
    clearTimeout(timer);
  };
}

const readingsIn = (queued: { body?: object }[]): Partial<InboxReading>[] =>
  queued.map(({ body }) => body ?? {});

const isCovered = ({ id, at }: Item, readings: Partial<InboxReading>[]): boolean =>
  readings.some(({ ids, upTo }) => ids?.includes(id) || (upTo !== undefined && at <= upTo));

function sendReading(profile: Profile, key: string, body: Partial<InboxReading>): void {
  sendLater(profile, { key: QUEUED_AS + key, method: 'POST', path: 'api/inbox/read', body });
}

export function markRead(profile: Profile, items: Item[]): void {
  const waiting = readingsIn(queuedRequests(profile, QUEUED_AS));
  const ids = items.filter((item) => !item.read && !isCovered(item, waiting)).map(({ id }) => id);
  if (ids[0]) sendReading(profile, ids[0], { ids });
}

/** As far as this device has seen, so that nothing is marked that arrives before the request does. */
export function markAllRead(profile: Profile): void {
  const newest = inboxOf(profile).get().page?.items[0];
  if (newest) sendReading(profile, 'all', { upTo: newest.at });
}

/** Gives items as they will be once the server has heard what was read on this device. */
export function useWithReadings(): (items: Item[]) => Item[] {
  const queued = useQueued(QUEUED_AS);
  return useMemo(() => {
    const readings = readingsIn(queued);
    return (items) =>
      items.map((item) => (!item.read && isCovered(item, readings) ? { ...item, read: true } : item));
  }, [queued]);
}

export function useInbox(): { page?: InboxPage; error?: unknown } {
  const { page, error } = useStore(inboxOf(useProfile()));
  const withReadings = useWithReadings();
  const all = readingsIn(useQueued(`${QUEUED_AS}all`));
  if (!page) return { error };
  const items = withReadings(page.items);
  const unreadIn = (list: Item[]): number => list.filter(({ read }) => !read).length;
  const older = items.length > 0 && isCovered(items.at(-1)!, all) ? 0 : page.unread - unreadIn(page.items);
  return { page: { ...page, items, unread: older + unreadIn(items) }, error };
}
