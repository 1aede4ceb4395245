import { existsSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import { api } from '@postil/api';
import { gateway } from '@postil/gateway';
import { FirstAdmin } from '@postil/server/accounts';
import {
  Addresses,
  HttpsListener,
  Log,
  Settings,
  startServer,
  trimMemoryWhenQuiet,
  type Flags,
  type RunningServer,
} from '@postil/server/platform';
import { worker } from '@postil/worker';

const ROLES = { api, gateway, worker };

/** V8 counts buffers against the heap's limit, which it may keep so close that every 7 MB of traffic costs a full collection. */
const HEAP_HEADROOM = '--heap-growing-percent=60';

/** By default V8 spends a second of every start optimising parts of Prisma's WebAssembly that seldom run again. */
const LATE_OPTIMISING = '--wasm-tiering-budget=200000000';

/** Under `npm start` one Ctrl-C arrives twice, from the terminal and from npm. */
const REPEATED_SIGNAL_MS = 1000;

export async function serve(flags: Flags): Promise<never> {
  for (const flag of [HEAP_HEADROOM, LATE_OPTIMISING]) setFlagsFromString(flag);
  const settings = new Settings(flags);
  for (const archive of settings.archives) {
    if (!/^https?:\/\//i.test(archive) && !existsSync(archive) && !existsSync(`${archive}aa`)) {
      throw new Error(`Cannot open ${archive}: no such file or folder.`);
    }
  }

  const interrupted = stopSignal();
  const server = await startServer(
    settings,
    [...settings.roles].map((role) => ROLES[role]),
  );
  try {
    const log = server.app.get(Log);
    // One stray promise must not drop every open socket.
    process.on('unhandledRejection', (err) =>
      log.error({ err }, 'A promise was rejected and nothing handled it'),
    );
    if (settings.roles.size === 1 && !settings.redisUrl)
      log.warn('Several processes need REDIS_URL to hear each other');
    announce(server, settings);
    trimMemoryWhenQuiet(log);
    await interrupted;
  } finally {
    await server.stop();
  }
  process.exit(0);
}

function announce({ app }: RunningServer, settings: Settings): void {
  const { setupCode, demoted } = settings.roles.has('api') ? app.get(FirstAdmin).setup : {};
  const local = app.get(Addresses).local();
  const shared = app
    .get(Addresses)
    .shared()
    .filter((address) => address !== local);
  const lines = [
    `Postil is running at ${local}/`,
    ...shared.map((address) => `On other devices: ${address}/`),
  ];
  const { port, authority } = app.get(HttpsListener);
  if (port) lines.push(`HTTPS is on port ${port}`);
  if (authority) {
    lines.push(
      `Each device must first trust ${shared[0] ?? local}/api/server/authority.crt`,
      `Its SHA-256 fingerprint is ${authority.certificate.fingerprint256}`,
    );
  }
  if (setupCode)
    lines.push(`To make the first admin, open ${settings.publicUrl ?? local}/setup#${setupCode}`);
  if (demoted) {
    lines.push(
      `There is no admin, and POSTIL_ADMIN_PASSWORD cannot make one while the user ${demoted} exists. Run "postil user promote ${demoted}".`,
    );
  }
  console.log(lines.join('\n'));
}

/** Resolves at the first request to stop. A later one ends the process at once. */
function stopSignal(): Promise<void> {
  let first: number | undefined;
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
      process.on(signal, () => {
        first ??= performance.now();
        if (performance.now() - first > REPEATED_SIGNAL_MS) process.exit(1);
        resolve();
      });
    }
  });
}
