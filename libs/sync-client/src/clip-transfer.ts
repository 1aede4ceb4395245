import { type ApiClient, ApiError, readBody, UnreachableError } from './api-client';
import type { LayerReplica } from './layer-replica';
import type { Clip } from './store/records';
import type { Workspace } from './workspace';

const clipPath = (layer: LayerReplica, hash: string): string =>
  `api/layers/${layer.record.details?.id}/clips/${hash}`;

/** On plain HTTP, a Wi-Fi sign-in page can answer in the server's place, and with a 200. */
const notTheServer = (): Error =>
  new UnreachableError(new Error('The reply did not come from the Postil server.'));

/** Moves the audio of voice notes between the device and the server. */
export class ClipTransfer {
  /** Outbox ids that the server refused, not to be sent again until something changes. */
  readonly refused = new Set<string>();

  constructor(
    private readonly workspace: Workspace,
    private readonly api: ApiClient,
  ) {}

  hasWork(layer: LayerReplica): boolean {
    return layer.outbox.clips().some((record) => !this.refused.has(record.id));
  }

  /** Rejects on trouble that will pass, and leaves the rest queued. */
  async upload(layer: LayerReplica): Promise<void> {
    for (const { id, clipHash: hash } of layer.outbox.clips()) {
      if (!hash || this.refused.has(id)) continue;
      await this.workspace.stored();
      const clip = await this.workspace.store.getClip(hash);
      try {
        // A clip that is no longer here was purged with its annotation.
        if (clip) {
          const body = new Blob([clip.bytes as Uint8Array<ArrayBuffer>], { type: clip.mimeType });
          const { status } = await this.api.fetch(clipPath(layer, hash), { method: 'PUT', body });
          if (status !== 204) throw notTheServer();
        }
        layer.confirm([id]);
        layer.setRefusal(hash, undefined);
      } catch (error) {
        if (!(error instanceof ApiError) || error.willPass || error.status === 401) throw error;
        this.refused.add(id);
        layer.setRefusal(hash, error.message);
      }
    }
  }

  /** Queues again the user's clips that the server has lost, as after a restore. */
  async requeueMissing(layer: LayerReplica): Promise<void> {
    for (const { sidecar, annotation } of [...layer.entries.values()]) {
      const hash = annotation.audio?.hash;
      if (!hash || sidecar !== this.workspace.ownSidecar) continue;
      if (layer.outbox.about(sidecar, annotation.id).some((record) => record.clipHash)) continue;
      try {
        await this.api.fetch(clipPath(layer, hash), { method: 'HEAD' });
      } catch (error) {
        if (!(error instanceof ApiError) || error.status !== 404) throw error;
        const clip = await this.workspace.store.getClip(hash);
        if (clip) layer.attachClip(clip, sidecar, annotation.id);
      }
    }
  }

  /** From the device, or else from the server; it then stays on the device. */
  async get(layer: LayerReplica, hash: string): Promise<Clip> {
    await this.workspace.stored().catch(() => undefined);
    const stored = await this.workspace.store.getClip(hash);
    if (stored) return stored;
    const response = await this.api.fetch(clipPath(layer, hash));
    const mimeType = response.headers.get('Content-Type');
    if (!mimeType?.startsWith('audio/')) throw notTheServer();
    const body = await readBody(response).catch((error: unknown) => {
      throw new UnreachableError(error);
    });
    const clip = { hash, mimeType, bytes: new Uint8Array(body) };
    layer.commit({ type: 'clip', clip });
    return clip;
  }
}
