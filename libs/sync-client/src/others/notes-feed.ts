import type { NoteChanges } from '@postil/annotations';
import { retryDelay } from '@postil/network';
import type { LayerReplica } from '../layer-replica';
import type { OthersNotes } from './others-notes';
import type { ServerNotes } from './server-notes';

/** Keeps one layer's other notes up to date while its socket is open: the held pages first, and then the rest. */
export class NotesFeed {
  /** The device has all that the server has told of. */
  isCurrent = false;
  /** It has more to fetch than one request brings. */
  isReceiving = false;
  private isBehind = false;
  private isFetching = false;
  private isStopped = false;
  private readonly fetchedPages = new Set<string>();
  private fetchingPages: Promise<unknown> = Promise.resolve();
  private failures = 0;
  private retry?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly layer: LayerReplica,
    private readonly others: OthersNotes,
    private readonly server: ServerNotes,
    private readonly onChange: () => void,
  ) {
    // There is no need to wait for the socket to say so.
    if (!others.progressOf(layer).isComplete) this.fallBehind();
  }

  /** Takes what the socket sends. If that does not follow on from what is stored, the rest is asked for. */
  hear(changes: NoteChanges): void {
    this.others.receive(this.layer, changes).then(
      ({ epoch, upTo, isComplete }) => {
        // An empty message from behind may mean that the server went back in time.
        const isReached = changes.items.length > 0 ? upTo >= changes.upTo : upTo === changes.upTo;
        if (epoch !== changes.epoch || !isReached || !isComplete) this.fallBehind();
        else if (!this.isFetching && !this.isBehind) this.setCurrent(true);
      },
      () => this.fallBehind(),
    );
  }

  /** Cheap, and safe to call at any time. */
  fetchHeldPages(): void {
    if (this.isStopped || !(this.isBehind || this.isFetching)) return;
    const pages = this.others.heldPages.filter((page) => !this.fetchedPages.has(page));
    if (pages.length === 0) return;
    pages.forEach((page) => this.fetchedPages.add(page));
    // If this fails, they come with the rest.
    this.fetchingPages = this.server.fetchPages(this.layer, pages).catch(() => undefined);
  }

  stop(): void {
    this.isStopped = true;
    clearTimeout(this.retry);
  }

  private fallBehind(): void {
    this.isBehind = true;
    this.setCurrent(false);
    if (!this.isFetching) void this.catchUp();
  }

  /** Trouble here never closes the socket, which carries the user's own notes. */
  private async catchUp(): Promise<void> {
    this.isFetching = true;
    try {
      while (this.isBehind && !this.isStopped) {
        this.fetchHeldPages();
        await this.fetchingPages;
        this.isBehind = false;
        const hasMore = !(await this.server.fetchChanges(this.layer));
        this.isBehind ||= hasMore;
        if (this.isReceiving !== (this.isReceiving = hasMore)) this.onChange();
        this.failures = 0;
      }
      this.isFetching = false;
      this.fetchedPages.clear();
      this.setCurrent(true);
    } catch {
      this.isBehind = true;
      if (!this.isStopped) this.retry = setTimeout(() => void this.catchUp(), retryDelay(++this.failures));
    }
  }

  private setCurrent(isCurrent: boolean): void {
    if (this.isStopped || this.isCurrent === isCurrent) return;
    this.isCurrent = isCurrent;
    this.onChange();
  }
}
