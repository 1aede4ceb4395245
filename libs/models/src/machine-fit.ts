export interface Machine {
  /** What a model may take without starving everything else. */
  memoryBytes: number;
  freeDiskBytes: number;
  /** A model reads all its weights for each token, so this bounds its speed. */
  bytesPerSecond: number;
}

export interface SizedModel {
  id: string;
  sizeBytes: number;
  /** As measured on this machine, if it has been. */
  tokensPerSecond?: number;
}

/** About as fast as a slow reader. */
export const SLOWEST_TOKENS_PER_SECOND = 3;
const CONTEXT_BYTES = 300e6;
export const DISK_RESERVE_BYTES = 500e6;

export type Shortfall = 'memory' | 'disk' | 'speed';

/** Why the machine cannot sustain a model, if it cannot. An installed one gets its chance to be measured. */
export function shortfallOf(model: SizedModel, machine: Machine, installed: boolean): Shortfall | undefined {
  if (model.sizeBytes * 1.15 + CONTEXT_BYTES > machine.memoryBytes) return 'memory';
  if (!installed && model.sizeBytes + DISK_RESERVE_BYTES > machine.freeDiskBytes) return 'disk';
  const speed = model.tokensPerSecond ?? (installed ? Infinity : machine.bytesPerSecond / model.sizeBytes);
  return speed < SLOWEST_TOKENS_PER_SECOND ? 'speed' : undefined;
}

/** The models that the machine sustains, largest first. The cloud is never among them. */
export const sustained = <Each extends SizedModel>(
  models: Each[],
  machine: Machine,
  installed: boolean,
): Each[] =>
  models.filter((model) => !shortfallOf(model, machine, installed)).sort((a, b) => b.sizeBytes - a.sizeBytes);

const PROBE_BYTES = 32 << 20;
const PROBE_ROUNDS = 3;

/** Copies a block too large for the processor's cache. It takes some tens of milliseconds. */
export function measureMemorySpeed(): number {
  const block = new Uint8Array(2 * PROBE_BYTES).fill(1);
  let quickest = Infinity;
  for (let round = 0; round < PROBE_ROUNDS; round++) {
    const began = performance.now();
    block.copyWithin(0, PROBE_BYTES);
    quickest = Math.min(quickest, performance.now() - began);
  }
  return (2 * PROBE_BYTES * 1000) / Math.max(1, quickest);
}

/** Too few tokens say more about start-up than about speed. */
const TOKENS_TO_JUDGE = 8;

/** Times a stream of tokens. Reading the prompt is left out, unless the model never gets past it. */
export class Stopwatch {
  private first?: number;
  private last = 0;
  private count = 0;

  tick(): void {
    this.last = performance.now();
    if (this.first === undefined) this.first = this.last;
    else this.count++;
  }

  get tokensPerSecond(): number | undefined {
    return this.count < TOKENS_TO_JUDGE
      ? undefined
      : (this.count * 1000) / Math.max(1, this.last - this.first!);
  }
}
