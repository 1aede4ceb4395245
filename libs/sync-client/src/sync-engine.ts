import type { Layer, LeftLayer } from '@postil/api-schema';
import { retryDelay } from '@postil/network';
import { type ApiClient, ApiError, SocketClosedError } from './api-client';
import { ClipTransfer } from './clip-transfer';
import type { LayerReplica } from './layer-replica';
import type { LayerSession, SessionHost } from './layer-session';
import { ServerNotes } from './others/server-notes';
import type { OpenArticle, Presence } from './presence';
import type { Workspace } from './workspace';

/** Whether the server is in reach. What it has confirmed is a separate matter: see `Workspace.unsentCount`. */
export type Connection = 'stopped' | 'connecting' | 'online' | 'offline' | 'signed-out';

/** Why nothing syncs although the server answers requests. `reason` is the server's own, if it gave one. */
export type Obstacle = { cause: 'no-socket' } | { cause: 'no-code' } | { cause: 'breaking'; reason?: string };

/** Fewer than these in a row can be chance on a bad line. */
const SILENT_SOCKETS_TO_BLAME = 2;
const BREAKS_TO_BLAME = 3;

/** Layers that are not being read take turns, so a long list of them does not open a socket for each. */
const BACKGROUND_LAYERS_AT_ONCE = 3;

/** Syncs a workspace: the work being read stays live, and every other layer is visited until it has caught up. */
export class SyncEngine {
  connection: Connection = 'stopped';
  /** Every layer has been compared with the server's copy since the connection was last lost. */
  isInStep = false;
  readonly clips: ClipTransfer;
  readonly notes: ServerNotes;
  private readonly sessions = new Map<LayerReplica, LayerSession>();
  private readonly host: SessionHost;
  private readonly beingFound = new Set<LayerReplica>();
  private readonly notFound = new Set<LayerReplica>();
  /** Loaded once the server has answered, as nothing on the first screen waits for a socket. */
  private Session?: typeof LayerSession;
  private lacksCode = false;
  private watched?: { names: string[]; article?: OpenArticle; writingIn?: LayerReplica };
  private isWatchingGroups = false;
  private failures = 0;
  /** Tries to sync that failed in a row, each just after a request that worked. `silent` ones never heard the server. */
  private breaks: { count: number; silent: number; reason?: string } = { count: 0, silent: 0 };
  private hasHeard = false;
  /** Lets a reply that was overtaken by a later request, or by a stop, be ignored. */
  private generation = 0;
  private retry?: ReturnType<typeof setTimeout>;
  private unsubscribe?: () => void;

  constructor(
    private readonly workspace: Workspace,
    private readonly api: ApiClient,
    socketClass?: typeof WebSocket,
  ) {
    this.clips = new ClipTransfer(workspace, api);
    this.notes = new ServerNotes(workspace.others, api);
    this.host = {
      userId: workspace.ownSidecar,
      api,
      clips: this.clips,
      others: workspace.others,
      notes: this.notes,
      WebSocket: socketClass,
      changed: workspace.changes.emit,
      layerChanged: () => void this.refresh(),
      heard: () => this.heard(),
      failed: (error) => this.syncFailed(error),
    };
  }

  get obstacle(): Obstacle | undefined {
    const { count, silent, reason } = this.breaks;
    if (this.lacksCode) return { cause: 'no-code' };
    if (silent >= SILENT_SOCKETS_TO_BLAME) return { cause: 'no-socket' };
    return count >= BREAKS_TO_BLAME ? { cause: 'breaking', reason } : undefined;
  }

  /** Only other people's notes are still to come. */
  get isReceiving(): boolean {
    return [...this.sessions.values()].some((session) => session.isReceiving && session.isSettled);
  }

  start(): void {
    this.unsubscribe ??= this.workspace.changes.subscribe(() => this.reconcile());
    this.disconnect('connecting');
    void this.refresh();
  }

  stop(): void {
    this.unsubscribe?.();
    this.unsubscribe = undefined;
    this.disconnect('stopped');
    this.sessions.forEach((session) => session.destroy());
    this.sessions.clear();
  }

  /** Keeps a work's layers live, and tells its groups which article is open. A class is told only while new notes go to it. */
  watch(work: string | string[] | undefined, article?: OpenArticle, writingIn?: LayerReplica): void {
    // A joined work has several names, the present one first.
    const names = [work ?? []].flat();
    this.watched = { names, article, writingIn };
    if (names[0] !== undefined) this.workspace.privateLayer(names[0]);
    this.reconcile();
  }

  /** Keeps every group live, as for a list of all notes, until the result is called. */
  watchGroups(): () => void {
    const set = (isWatching: boolean): void => {
      this.isWatchingGroups = isWatching;
      this.reconcile();
    };
    set(true);
    return () => set(false);
  }

  presence(layer: LayerReplica): Presence[] {
    return this.sessions.get(layer)?.presence ?? [];
  }

  /** Visits every layer now, and offers again whatever was refused. */
  syncNow(): Promise<void> {
    this.notFound.clear();
    for (const session of this.sessions.values()) {
      session.caughtUp = false;
      session.tryAgain();
    }
    return this.refresh();
  }

  /** Asks the server for the user's layers. Never rejects: trouble shows in `connection`. */
  async refresh(): Promise<void> {
    if (this.connection === 'stopped') return;
    clearTimeout(this.retry);
    const generation = ++this.generation;
    // A layer that is made while the request is out is not in its reply, and is not gone for that.
    const known = [...this.workspace.layers.values()].filter((layer) => layer.record.details);
    try {
      const listed = await this.api.get<Layer[]>('api/layers');
      const ids = new Set(listed.map(({ id }) => id));
      const lacksGroup = known.some(({ isPrivate, key }) => !isPrivate && !ids.has(key));
      const left = lacksGroup ? await this.api.get<LeftLayer[]>('api/layers/left') : [];
      this.Session ??= await this.loadSession();
      if (generation !== this.generation) return;
      if (!this.Session) return this.failed(undefined, 'connecting');
      const present = new Set(listed.map((details) => this.workspace.learn(details)));
      for (const layer of known.filter((each) => !present.has(each) && this.workspace.layers.has(each.key)))
        this.workspace.orphan(
          layer,
          left.find(({ id }) => id === layer.key),
        );
      this.connection = 'online';
      this.workspace.changes.emit();
    } catch (error) {
      if (generation === this.generation) this.requestFailed(error);
    }
  }

  /** Older browsers never ask again for a script that failed, so the user is told to load the page. */
  private async loadSession(): Promise<typeof LayerSession | undefined> {
    const loaded = await import('./layer-session').catch(() => undefined);
    this.lacksCode = !loaded;
    return loaded?.LayerSession;
  }

  private reconcile(): void {
    if (this.connection !== 'online') return;
    this.matchSessionsToLayers();
    const sessions = [...this.sessions.values()];
    sessions.forEach((session) => session.noticeModeration());
    const isWatched = ({ layer }: LayerSession): boolean =>
      this.watched?.names.includes(layer.record.work) || (this.isWatchingGroups && !layer.isPrivate);
    const background = sessions
      .filter((session) => !isWatched(session) && (session.hasUnsent || !session.caughtUp))
      .sort((a, b) => Number(b.isOpen) - Number(a.isOpen) || Number(b.hasUnsent) - Number(a.hasUnsent))
      .slice(0, BACKGROUND_LAYERS_AT_ONCE);
    const { article, writingIn } = this.watched ?? {};
    const isTold = ({ layer }: LayerSession): boolean =>
      !layer.record.details?.classId || layer === writingIn;
    for (const session of sessions) {
      if (isWatched(session)) session.run(isTold(session) ? article : undefined);
      else if (background.includes(session)) session.run(undefined);
      else session.close();
    }
    if (this.isInStep || this.beingFound.size > 0 || !sessions.every((session) => session.caughtUp)) return;
    this.isInStep = true;
    this.failures = 0;
    this.breaks = { count: 0, silent: 0 };
    this.workspace.changes.emit();
  }

  private matchSessionsToLayers(): void {
    const layers = [...this.workspace.layers.values()];
    const syncable = new Set(layers.filter(({ record }) => record.details && !record.gone));
    for (const [layer, session] of this.sessions) {
      if (syncable.has(layer)) continue;
      session.destroy();
      this.sessions.delete(layer);
    }
    for (const layer of syncable) {
      if (!this.sessions.has(layer)) this.sessions.set(layer, new this.Session!(layer, this.host));
    }
    for (const layer of layers) {
      const needed =
        layer.entries.size > 0 || layer.outbox.size > 0 || layer.record.work === this.watched?.names[0];
      if (!layer.record.details && needed) void this.findOnServer(layer);
    }
  }

  /** Finds the server's private layer for a work, where this user's other devices go too. */
  private async findOnServer(layer: LayerReplica): Promise<void> {
    if (this.beingFound.has(layer) || this.notFound.has(layer)) return;
    this.beingFound.add(layer);
    try {
      const details = await this.api.send<Layer>('POST', 'api/layers/private', { work: layer.record.work });
      if (this.connection !== 'stopped') this.workspace.learn(details);
    } catch (error) {
      if (!(error instanceof ApiError) || error.willPass || error.status === 401)
        return this.requestFailed(error);
      this.notFound.add(layer);
      layer.setRefusal(this.workspace.ownSidecar, error.message);
    } finally {
      this.beingFound.delete(layer);
    }
  }

  private heard(): void {
    this.hasHeard = true;
    if (this.breaks.silent === 0) return;
    this.breaks = { count: 0, silent: 0 };
    this.workspace.changes.emit();
  }

  private syncFailed(error: unknown): void {
    const isSocket = error instanceof SocketClosedError;
    const reason = ((isSocket || error instanceof ApiError) && error.message) || undefined;
    const isSilent = isSocket && !reason && !this.hasHeard;
    this.breaks = { count: this.breaks.count + 1, silent: isSilent ? this.breaks.silent + 1 : 0, reason };
    this.failed(error, 'connecting');
  }

  private requestFailed(error: unknown): void {
    this.breaks = { count: 0, silent: 0 };
    this.failed(error, 'offline');
  }

  private failed(error: unknown, state: 'connecting' | 'offline'): void {
    if (this.connection === 'stopped') return;
    // A proxy that wants a password of its own also answers 401, but not with a problem.
    if (error instanceof ApiError && error.status === 401 && 'detail' in error.problem)
      return this.disconnect('signed-out');
    this.disconnect(state);
    this.retry = setTimeout(() => void this.refresh(), retryDelay(++this.failures));
  }

  /** The server may come back restored from a backup, so no layer counts as caught up any more. */
  private disconnect(state: Connection): void {
    clearTimeout(this.retry);
    this.generation++;
    this.connection = state;
    this.isInStep = this.hasHeard = false;
    for (const session of this.sessions.values()) {
      session.close();
      session.caughtUp = false;
    }
    this.workspace.changes.emit();
  }
}
