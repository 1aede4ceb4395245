import type { Layer } from '@postil/api-schema';
import { type ApiClient, ApiError } from './api-client';
import { retryDelay } from './backoff';
import { ClipTransfer } from './clip-transfer';
import type { LayerReplica } from './layer-replica';
import { LayerSession, type SessionHost } from './layer-session';
import type { OpenArticle, Presence } from './presence';
import type { Workspace } from './workspace';

/** Whether the server is in reach. What it has confirmed is a separate matter: see `Workspace.unsentCount`. */
export type Connection = 'stopped' | 'connecting' | 'online' | 'offline' | 'signed-out';

/** Layers that are not being read take turns, so a long shelf does not open a socket for each. */
const BACKGROUND_LAYERS_AT_ONCE = 3;

/** Syncs a workspace: the work being read stays live, and every other layer is visited until it has caught up. */
export class SyncEngine {
  connection: Connection = 'stopped';
  readonly clips: ClipTransfer;
  private readonly sessions = new Map<LayerReplica, LayerSession>();
  private readonly host: SessionHost;
  private readonly naming = new Set<LayerReplica>();
  private readonly unnameable = new Set<LayerReplica>();
  private watched?: { work: string; article?: OpenArticle };
  private failures = 0;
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
    this.host = {
      userId: workspace.ownSidecar,
      api,
      clips: this.clips,
      WebSocket: socketClass,
      changed: workspace.changes.emit,
      layerChanged: () => void this.refresh(),
      failed: (error) => this.failed(error, 'connecting'),
      signedOut: () => this.disconnect('signed-out'),
    };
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

  /** Keeps a work's layers live, and tells its groups which article is open. */
  watch(work: string | undefined, article?: OpenArticle): void {
    this.watched = work === undefined ? undefined : { work, article };
    if (work !== undefined) this.workspace.privateLayer(work);
    this.reconcile();
  }

  presence(layer: LayerReplica): Presence[] {
    return this.sessions.get(layer)?.presence ?? [];
  }

  /** Visits every layer now, and offers again whatever was refused. */
  syncNow(): Promise<void> {
    this.unnameable.clear();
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
      if (generation !== this.generation) return;
      const present = new Set(listed.map((details) => this.workspace.learn(details)));
      known.filter((layer) => !present.has(layer)).forEach((layer) => this.workspace.orphan(layer));
      this.connection = 'online';
      this.workspace.changes.emit();
    } catch (error) {
      if (generation === this.generation) this.failed(error, 'offline');
    }
  }

  private reconcile(): void {
    if (this.connection !== 'online') return;
    this.matchSessionsToLayers();
    const sessions = [...this.sessions.values()];
    const isWatched = ({ layer }: LayerSession): boolean => layer.record.work === this.watched?.work;
    const background = sessions
      .filter((session) => !isWatched(session) && (session.hasUnsent || !session.caughtUp))
      .sort((a, b) => Number(b.isOpen) - Number(a.isOpen) || Number(b.hasUnsent) - Number(a.hasUnsent))
      .slice(0, BACKGROUND_LAYERS_AT_ONCE);
    for (const session of sessions) {
      if (isWatched(session)) session.run(this.watched?.article);
      else if (background.includes(session)) session.run(undefined);
      else session.close();
    }
    if (this.naming.size === 0 && sessions.every((session) => session.caughtUp)) this.failures = 0;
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
      if (!this.sessions.has(layer)) this.sessions.set(layer, new LayerSession(layer, this.host));
    }
    for (const layer of layers) {
      const needed =
        layer.entries.size > 0 || layer.outbox.size > 0 || layer.record.work === this.watched?.work;
      if (!layer.record.details && needed) void this.name(layer);
    }
  }

  /** Finds the server's private layer for a work, where this user's other devices go too. */
  private async name(layer: LayerReplica): Promise<void> {
    if (this.naming.has(layer) || this.unnameable.has(layer)) return;
    this.naming.add(layer);
    try {
      const details = await this.api.send<Layer>('POST', 'api/layers/private', { work: layer.record.work });
      if (this.connection !== 'stopped') this.workspace.learn(details);
    } catch (error) {
      if (!(error instanceof ApiError) || error.willPass || error.status === 401)
        return this.failed(error, 'offline');
      this.unnameable.add(layer);
      layer.setRefusal(this.workspace.ownSidecar, error.message);
    } finally {
      this.naming.delete(layer);
    }
  }

  private failed(error: unknown, state: 'connecting' | 'offline'): void {
    if (this.connection === 'stopped') return;
    if (error instanceof ApiError && error.status === 401) return this.disconnect('signed-out');
    this.disconnect(this.failures > 1 ? 'offline' : state);
    this.retry = setTimeout(() => void this.refresh(), retryDelay(this.failures++));
  }

  /** The server may come back restored from a backup, so no layer counts as caught up any more. */
  private disconnect(state: Connection): void {
    clearTimeout(this.retry);
    this.generation++;
    this.connection = state;
    for (const session of this.sessions.values()) {
      session.close();
      session.caughtUp = false;
    }
    this.workspace.changes.emit();
  }
}
