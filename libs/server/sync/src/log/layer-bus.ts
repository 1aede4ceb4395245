import { Injectable } from '@nestjs/common';
import { Bus, Log } from '@postil/server/platform';
import {
  decodeLayerMessage,
  encodeLayerMessage,
  layerChannel,
  type Batch,
  type LayerMessage,
} from './layer-message';

type Listener = (message: LayerMessage) => void;

/** Carries a layer's messages. They are encoded only for other processes. */
@Injectable()
export class LayerBus {
  private readonly listeners = new Map<string, Set<Listener>>();

  constructor(
    private readonly bus: Bus,
    private readonly log: Log,
  ) {}

  /** Returns the function that unsubscribes. */
  subscribe(layerId: string, listener: Listener): () => void {
    const listeners = this.listeners.get(layerId) ?? new Set();
    this.listeners.set(layerId, listeners.add(listener));
    const leave = this.bus.subscribe(layerChannel(layerId), (bytes) => listener(decodeLayerMessage(bytes)));
    return () => {
      leave();
      if (listeners.delete(listener) && listeners.size === 0) this.listeners.delete(layerId);
    };
  }

  /** Never throws: the batch is committed, whatever becomes of its readers. */
  announce(layerId: string, batch: Batch): void {
    const message = { type: 'batch', batch } as const;
    try {
      this.tellOthers(layerId, message);
      for (const listener of this.listeners.get(layerId) ?? []) listener(message);
    } catch (err) {
      this.log.error({ err, layerId }, 'A batch could not be announced');
    }
  }

  tellOthers(layerId: string, message: LayerMessage): void {
    if (this.bus.distributed) this.bus.publishToOthers(layerChannel(layerId), encodeLayerMessage(message));
  }
}
