import { setTimeout as pause } from 'node:timers/promises';
import { z } from 'zod';
import type { McpLibrary } from './library';
import { decodePart, FILES_URI } from './uris';

const WATCH_MS = 1500;

export interface Notification {
  method: 'notifications/resources/list_changed' | 'notifications/resources/updated';
  params?: { uri: string };
}

/** The most resources that one user or one stream may watch. */
export const MAX_WATCHED = 500;

const Listen = z.object({
  method: z.literal('subscriptions/listen'),
  params: z.object({ notifications: z.object({ resourceSubscriptions: z.array(z.string()).default([]) }) }),
});

/** The resources that a message asks to hear of, if it is the request with which a client has listened since 2026-07-28. */
export const listenedTo = (message: unknown): string[] | undefined =>
  Listen.safeParse(message).data?.params.notifications.resourceSubscriptions;

/** Each name, UUID and work, with the versions of the files behind it. */
async function versionsOn(library: McpLibrary): Promise<Map<string, string>> {
  const versions = new Map<string, string>();
  for (const { summary, version } of (await library.list()).archives) {
    for (const key of new Set([summary.name, summary.id, summary.work]))
      versions.set(key, `${versions.get(key) ?? ''} ${summary.id} ${version}`);
  }
  return versions;
}

/** What to tell a client as archives come, go or are replaced. It looks once before it resolves, and goes on until the signal. */
export async function watchLibrary(
  library: McpLibrary,
  subscribed: () => Promise<string[]>,
  signal: AbortSignal,
): Promise<AsyncGenerator<Notification>> {
  let before = await versionsOn(library);
  return (async function* () {
    while (await pause(WATCH_MS, true, { signal }).catch(() => false)) {
      const now = await versionsOn(library);
      const changed = [...before.keys(), ...now.keys()].filter((key) => before.get(key) !== now.get(key));
      before = now;
      if (changed.length === 0) continue;
      yield { method: 'notifications/resources/list_changed' };
      for (const uri of await subscribed()) {
        const name = decodePart(uri.split('/')[2]).replace(/\.zim$/, '');
        if (uri === FILES_URI || changed.includes(name))
          yield { method: 'notifications/resources/updated', params: { uri } };
      }
    }
  })();
}
