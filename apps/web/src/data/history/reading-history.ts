import type { History, HistoryReport, Visit } from '@postil/api-schema';
import type { ApiClient } from '@postil/sync-client';
import type { DBSchema } from 'idb';
import { STORAGE_NAMESPACE } from '../../lib/location';
import { createStore } from '../../lib/store';
import { sameWork } from '../archives/work-names';
import { appDatabase } from '../device/database';

interface Stored {
  /** The server's last word, newest first. */
  synced: History;
  /** Newest first. `at` is by this device's clock, so only its differences mean anything. */
  unsent: { visit: Visit; at: number }[];
  /** The user has cleared the history, and the server has yet to hear. */
  clearing?: boolean;
}

interface HistorySchema extends DBSchema {
  history: { key: 'all'; value: Stored };
}

/** As many as the server keeps. */
const MAX_VISITS = 200;
const MAX_TITLE_LENGTH = 300;
const SEND_AFTER_MS = 15_000;
const EMPTY: Stored = { synced: { visits: [], mark: 0 }, unsent: [] };

/** The server refuses NUL and half a surrogate pair, and one odd title must not hold up the rest for ever. */
const storable = (text: string): string => text.replace(/\0|\p{Surrogate}/gu, '\uFFFD');

const samePage = (a: Visit, b: Visit): boolean => a.path === b.path && sameWork(a.work, b.work);

/** What one person has read, and how far: on the device first, and shared with their other devices. */
export class ReadingHistory {
  /** Newest first, each page once. Undefined until it is loaded. */
  readonly recent = createStore<Visit[] | undefined>(undefined);
  /** Where another device has got to while this one was away. Reading anything here clears it. */
  readonly elsewhere = createStore<Visit | undefined>(undefined);
  /** Never rejects. */
  readonly loaded: Promise<void>;
  private readonly database;
  private readonly otherTabs: BroadcastChannel;
  private sending?: ReturnType<typeof setTimeout>;
  private syncing = Promise.resolve();

  /** With no `api`, the history stays on the device. */
  constructor(
    owner: string,
    private readonly api?: ApiClient,
  ) {
    this.database = appDatabase<HistorySchema>(`history:${owner}`, [
      (created) => created.createObjectStore('history'),
    ]);
    this.otherTabs = new BroadcastChannel(`${STORAGE_NAMESPACE}:history:${owner}`);
    this.otherTabs.onmessage = ({ data }: MessageEvent<Stored>) => this.show(data);
    this.loaded = this.read().then(
      (stored) => this.show(stored),
      () => this.show(EMPTY),
    );
  }

  visits(): Visit[] {
    return this.recent.get() ?? [];
  }

  async note(seen: Visit): Promise<void> {
    const visit = {
      ...seen,
      path: storable(seen.path),
      title: storable(seen.title.slice(0, MAX_TITLE_LENGTH)),
    };
    this.elsewhere.set(undefined);
    this.sending ??= setTimeout(() => void this.sync(), SEND_AFTER_MS);
    await this.change((stored) => {
      const others = stored.unsent.filter((each) => !samePage(each.visit, visit));
      return { ...stored, unsent: [{ visit, at: Date.now() }, ...others].slice(0, MAX_VISITS) };
    });
  }

  /** Moves in what was read with no account. Copied before it is erased, so a crash between loses nothing. */
  async adopt(guest: ReadingHistory): Promise<void> {
    const { unsent: adopted } = await guest.read();
    await this.change((stored) => {
      const newestFirst = [...stored.unsent, ...adopted].sort((a, b) => b.at - a.at);
      const unsent = newestFirst.filter(
        ({ visit }, index) => newestFirst.findIndex((each) => samePage(each.visit, visit)) === index,
      );
      return { ...stored, unsent: unsent.slice(0, MAX_VISITS) };
    });
    await guest.erase();
  }

  /** Everywhere, once the server is in reach. */
  async clear(): Promise<void> {
    this.elsewhere.set(undefined);
    await this.change(() => ({ ...EMPTY, clearing: this.api !== undefined }));
    void this.sync();
  }

  /** From this device alone. */
  erase(): Promise<void> {
    return this.change(() => EMPTY);
  }

  /** Never rejects: what could not be sent goes with the next. */
  sync(): Promise<void> {
    clearTimeout(this.sending);
    this.sending = undefined;
    return (this.syncing = this.syncing.then(() => this.exchange()).catch(() => undefined));
  }

  /** Syncs after a time away. */
  async catchUp(): Promise<void> {
    await this.loaded;
    const [before] = this.visits();
    await this.sync();
    const [newest] = this.visits();
    const isNews = newest && !(before && samePage(before, newest) && before.position === newest.position);
    if (isNews && !this.sending) this.elsewhere.set(newest);
  }

  close(): void {
    clearTimeout(this.sending);
    this.otherTabs.onmessage = null;
  }

  private async exchange(): Promise<void> {
    if (!this.api) return;
    if ((await this.read()).clearing) {
      await this.api.send('DELETE', 'api/history');
      await this.change((stored) => ({ ...stored, clearing: false }));
    }
    const { synced, unsent: sent } = await this.read();
    const report: HistoryReport = {
      after: synced.mark,
      visits: sent.map(({ visit, at }) => ({ ...visit, ageMs: Math.max(0, Date.now() - at) })),
    };
    const answer = await this.api.send<History>('POST', 'api/history', report);
    const wasSent = new Set(sent.map((each) => JSON.stringify(each)));
    await this.change((stored) =>
      stored.clearing
        ? stored
        : { synced: answer, unsent: stored.unsent.filter((each) => !wasSent.has(JSON.stringify(each))) },
    );
  }

  private async read(): Promise<Stored> {
    return (await (await this.database.open()).get('history', 'all')) ?? EMPTY;
  }

  private async change(change: (stored: Stored) => Stored): Promise<void> {
    const { store, done } = (await this.database.open()).transaction('history', 'readwrite');
    const stored = change((await store.get('all')) ?? EMPTY);
    await Promise.all([store.put(stored, 'all'), done]);
    this.show(stored);
    this.otherTabs.postMessage(stored);
  }

  private show({ synced, unsent }: Stored): void {
    const all = [...unsent.map(({ visit }) => visit), ...synced.visits];
    const once = all.filter((visit, at) => all.findIndex((each) => samePage(each, visit)) === at);
    this.recent.set(once.slice(0, MAX_VISITS));
  }
}
