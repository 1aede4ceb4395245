import { Readable } from 'node:stream';
import { setTimeout as pause } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import type { Identity } from '@postil/server/platform';
import { PacksService } from './packs.service';
import { PackRunner } from './running/pack-runner';

const POLL_MS = 400;
/** Proxies close a connection that says nothing for a minute. */
const KEEP_ALIVE_MS = 20_000;
/** The client then connects again, and has to show that it is still signed in. */
const MAX_STREAM_MS = 10 * 60_000;

/** A pack's progress as server-sent events. They are read from its row, so any node can send them. */
@Injectable()
export class PackEvents {
  constructor(
    private readonly packs: PacksService,
    private readonly runner: PackRunner,
  ) {}

  async open(caller: Identity, id: string, gone: AbortSignal): Promise<Readable> {
    await this.packs.get(caller, id);
    return Readable.from(this.follow(caller, id, gone), { objectMode: false });
  }

  private async *follow(caller: Identity, id: string, gone: AbortSignal): AsyncGenerator<string> {
    const until = performance.now() + MAX_STREAM_MS;
    let last = { text: '', at: 0 };
    while (!gone.aborted && !this.runner.isShuttingDown && performance.now() < until) {
      const pack = await this.packs.get(caller, id).catch(() => undefined);
      if (!pack) return;
      const text = JSON.stringify(pack);
      if (text !== last.text || performance.now() - last.at > KEEP_ALIVE_MS) {
        last = { text, at: performance.now() };
        yield `data: ${text}\n\n`;
      }
      if (pack.state === 'done' || pack.state === 'failed') return;
      await pause(POLL_MS);
    }
  }
}
