import { runInContext } from 'node:vm';
import { TestEnvironment } from 'jest-environment-node';

/** Jest does not tell a worker that a file is its last, so what it keeps is stopped when no other file follows. */
const IDLE_MS = 500;

/** In Jest's sandbox each use of a global is a call into Node. A constant of the same name is found at full speed. */
const BUILT_INS = `Array, ArrayBuffer, BigInt, Boolean, Buffer, DataView, Error, Float32Array, Float64Array, Function,
  Int32Array, JSON, Map, Math, Number, Object, Promise, Reflect, RegExp, Set, String, Symbol, Uint8Array, Uint16Array,
  Uint32Array, WeakMap, decodeURIComponent, encodeURIComponent, isNaN, parseInt`;

const kept = new Map();
let idle;

function keepInWorker(name, start) {
  if (!kept.has(name)) kept.set(name, start());
  return kept.get(name);
}

function stopAll() {
  for (const started of kept.values()) started.then((each) => each.stop?.()).catch(() => {});
  kept.clear();
}

/** Lends tests what outlives a file: see `worker.ts`. */
export default class extends TestEnvironment {
  constructor(...args) {
    clearTimeout(idle);
    super(...args);
  }

  async setup() {
    await super.setup();
    runInContext(`const { ${BUILT_INS} } = globalThis;`, this.context);
    this.global.keepInWorker = keepInWorker;
    // Inside Jest's sandbox it would load for each file, and run slower.
    this.global.loadPlaywright = () => import('playwright-core');
  }

  async teardown() {
    await super.teardown();
    if (kept.size > 0) idle = setTimeout(stopAll, IDLE_MS);
  }
}
