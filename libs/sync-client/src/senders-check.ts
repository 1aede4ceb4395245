import { type Senders, splitBySender } from '@postil/annotations';
import { COMMONS } from '@postil/sync-protocol';
import * as Y from 'yjs';
import { type ApiClient, ApiError } from './api-client';
import type { LayerReplica } from './layer-replica';

/** While someone types in a group note, each device asks no more often than this. */
const ASK_EVERY_MS = 2000;

/** Asks the server who sent the parts of a commons that this device has no word on. */
export class SendersCheck {
  private isBusy = false;
  private isStopped = false;
  private timer?: ReturnType<typeof setTimeout>;
  /** What was unknown at the last answer. The server may not hold it, and asking again would not help. */
  private asked = '';

  constructor(
    private readonly layer: LayerReplica,
    private readonly api: ApiClient,
  ) {}

  /** Cheap, and safe to call at any time. */
  run(): void {
    if (this.isBusy || this.layer.isPrivate) return;
    const unknown = this.unknown();
    if (unknown.length === 0 || String(unknown) === this.asked) return;
    this.isBusy = true;
    void this.ask(String(unknown));
  }

  stop(): void {
    this.isStopped = true;
    clearTimeout(this.timer);
  }

  private async ask(unknown: string): Promise<void> {
    const { layer } = this;
    let goesOn = true;
    try {
      const { senders } = await this.api.get<{ senders: Senders }>(`api/layers/${layer.key}/senders`);
      if (this.isStopped) return;
      this.asked = unknown;
      this.learn(senders);
    } catch (error) {
      // After any other failure the layer is visited again, once the server is back.
      goesOn = error instanceof ApiError && error.willPass;
    }
    if (this.isStopped) return;
    this.timer = setTimeout(() => {
      this.isBusy = false;
      if (goesOn) this.run();
    }, ASK_EVERY_MS);
  }

  /** Anyone can write as any Yjs client, and the server keeps whatever it was sent first under each number. */
  private learn(senders: Senders): void {
    const { layer } = this;
    const { doc } = layer.sidecar(COMMONS);
    const { ownClients = [], ownNotes = [] } = layer.record;
    if (ownClients.some((client) => senders[client]?.some(([, , by]) => by !== layer.ownSidecar))) {
      layer.refetchCommons(ownNotes);
      return layer.amend({ senders, ownClients: [], ownNotes: [] });
    }
    const unchecked = ownClients.filter((client) => !isCovered(doc, client, senders));
    layer.amend({
      senders,
      ownClients: ownClients.filter((client) => client === doc.clientID || unchecked.includes(client)),
      ownNotes: unchecked.length > 0 ? ownNotes : [],
    });
  }

  /** Pairs of client and clock. What this device has yet to send is left out. */
  private unknown(): [number, number][] {
    const { layer } = this;
    const { doc } = layer.sidecar(COMMONS);
    const { senders = {}, ownClients = [] } = layer.record;
    const unsent = layer.outbox.edits(COMMONS).length > 0 ? ownClients : [];
    return [...doc.store.clients.keys()]
      .filter((client) => !unsent.includes(client) && !isCovered(doc, client, senders))
      .map((client) => [client, Y.getState(doc.store, client)]);
  }
}

const isCovered = (doc: Y.Doc, client: number, senders: Senders): boolean =>
  splitBySender([client, 0, Y.getState(doc.store, client)], senders).every(({ by }) => by !== undefined);
