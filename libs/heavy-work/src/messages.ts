export type Tasks = Record<string, (...args: never[]) => unknown>;

/** An error loses its class and its own fields between processes, so they go beside it. */
export interface Thrown {
  /** Its own class first, then those that it extends. */
  classNames: string[];
  fields: object;
}

export type ToTask =
  /** The arguments at `callbacks` are functions, which stay with the caller. */
  | { type: 'run'; name: string; args: unknown[]; callbacks: number[] }
  | { type: 'called'; call: number; result: unknown }
  | { type: 'stop' };

export type FromTask =
  | { type: 'ready' }
  | { type: 'call'; call: number; callback: number; args: unknown[] }
  | { type: 'done'; result: unknown; isBloated: boolean }
  | { type: 'failed'; thrown: Thrown; isBloated: boolean };

/** V8 prints these words too, when its heap is full. */
export const OUT_OF_MEMORY = 'out of memory';
