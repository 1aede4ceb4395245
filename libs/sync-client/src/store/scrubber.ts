import type { DeviceStore } from './device-store';
import type { SidecarAddress } from './records';
import type { WriteQueue } from './write-queue';

/** Takes the words and recordings of purged notes off the disk, whichever device purged them. */
export class Scrubber {
  private readonly sidecars = new Map<string, SidecarAddress>();
  private readonly clips = new Set<string>();
  private running?: Promise<void>;

  constructor(
    private readonly store: DeviceStore,
    private readonly queue: WriteQueue,
    private readonly unused: (clipHashes: string[]) => Promise<string[]>,
  ) {}

  /** Clips that some note still has are spared. What fails here is found again at the next start. */
  request(sidecar: SidecarAddress | undefined, clipHashes: string[]): void {
    if (sidecar) this.sidecars.set(`${sidecar.layer}/${sidecar.sidecar}`, sidecar);
    clipHashes.forEach((hash) => this.clips.add(hash));
    if (!this.running) this.finished().catch(console.warn);
  }

  finished(): Promise<void> {
    // A tick later, the purge itself is in the write queue.
    return (this.running ??= Promise.resolve().then(() => this.run()));
  }

  private async run(): Promise<void> {
    try {
      while (this.sidecars.size + this.clips.size > 0) {
        const [sidecars, clips] = [[...this.sidecars.values()], [...this.clips]];
        this.sidecars.clear();
        this.clips.clear();
        for (const hash of clips.length > 0 ? await this.unused(clips) : [])
          this.queue.push({ type: 'drop-clip', hash });
        await this.queue.settled();
        for (const sidecar of sidecars) await this.store.compact(sidecar);
      }
    } finally {
      this.running = undefined;
    }
  }
}
