import { setTimeout as pause } from 'node:timers/promises';
import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import type { Pack } from '@postil/api-schema';
import type { Identity } from '@postil/server/platform';
import { PacksService } from './packs.service';

const POLL_MS = 400;
/** The client then connects again, and has to show that it is still signed in. */
const MAX_STREAM_MS = 10 * 60_000;

/** A pack's progress as server-sent events. They are read from its row, so any node can send them. */
@Injectable()
export class PackEvents implements OnModuleDestroy {
  private isStopping = false;

  constructor(private readonly packs: PacksService) {}

  onModuleDestroy(): void {
    this.isStopping = true;
  }

  async open(caller: Identity, id: string, gone: AbortSignal): Promise<AsyncIterable<{ data: Pack }>> {
    await this.packs.get(caller, id);
    return this.follow(caller, id, gone);
  }

  private async *follow(caller: Identity, id: string, gone: AbortSignal): AsyncGenerator<{ data: Pack }> {
    const until = performance.now() + MAX_STREAM_MS;
    let last = '';
    while (!gone.aborted && !this.isStopping && performance.now() < until) {
      const pack = await this.packs.get(caller, id).catch(() => undefined);
      if (!pack) return;
      const text = JSON.stringify(pack);
      if (text !== last) yield { data: pack };
      last = text;
      if (pack.state === 'done' || pack.state === 'failed') return;
      await pause(POLL_MS);
    }
  }
}
