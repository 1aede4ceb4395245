import { TestEnvironment } from 'jest-environment-node';

/** Jest does not tell a worker that a file is its last, so what it keeps is stopped when no other file follows. */
const IDLE_MS = 500;

const kept = new Map();
let idle;

function keepInWorker(name, start) {
  if (!kept.has(name)) kept.set(name, start());
  return kept.get(name);
}

function stopAll() {
  for (const started of kept.values()) started.then((each) => each.stop()).catch(() => {});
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
    this.global.keepInWorker = keepInWorker;
    // Inside Jest's sandbox it would load for each file, and run slower.
    this.global.loadPlaywright = () => import('playwright-core');
  }

  async teardown() {
    await super.teardown();
    if (kept.size > 0) idle = setTimeout(stopAll, IDLE_MS);
  }
}
