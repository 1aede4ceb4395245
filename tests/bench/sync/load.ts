import { setTimeout as pause } from 'node:timers/promises';
import { query } from '../../support/sql';
import { Classrooms } from './classrooms';
import type { Contender } from './contender';
import type { Author } from './highlights';
import {
  cpuSeconds,
  indexCpuSeconds,
  machineBusySeconds,
  memoryMegabytes,
  ownCpuSeconds,
  watchLeastMemory,
} from './usage';

const HIGHLIGHTS_PER_SECOND = 3000;
const WARM_UP_SECONDS = 4;
const IN_FLIGHT_PER_SOCKET = 4;

export const reading = (contender: Contender, rooms: Classrooms) => ({
  ...cpuSeconds(contender),
  index: indexCpuSeconds(contender),
  sent: rooms.sent,
  generator: ownCpuSeconds(),
  machine: machineBusySeconds(),
  deliveries: rooms.deliveries,
  seconds: performance.now() / 1000,
});
export type Reading = ReturnType<typeof reading>;

export function since(start: Reading, end: Reading) {
  const spent = Object.fromEntries(
    Object.entries(end).map(([key, value]) => [key, value - start[key as keyof Reading]]),
  ) as Reading;
  const others = Math.max(0, spent.machine - spent.server - spent.database - spent.generator);
  return { ...spent, noise: (100 * others) / spent.seconds };
}

/** Every author's highlights, in turn, at a fixed rate that does not wait for the server. */
export async function sendSteadily(rooms: Classrooms, onWarm: () => void) {
  const { authors } = rooms;
  const total = authors.length * authors[0].highlights.length;
  const began = performance.now();
  let isWarm = false;
  for (let sent = 0; sent < total; await pause(1)) {
    const dueAt = () => began + (sent * 1000) / HIGHLIGHTS_PER_SECOND;
    for (; sent < total && dueAt() <= performance.now(); sent++)
      rooms.sendNext(sent % authors.length, dueAt());
    if (!isWarm && sent >= WARM_UP_SECONDS * HIGHLIGHTS_PER_SECOND) {
      isWarm = true;
      onWarm();
      rooms.forgetLatencies();
    }
  }
}

export async function steady(contender: Contender, authors: Author[]) {
  const idle = memoryMegabytes(contender);
  const leastMemory = watchLeastMemory(contender);
  const rooms = await Classrooms.open(contender, authors);
  let start: Reading | undefined;
  await sendSteadily(rooms, () => (start = reading(contender, rooms)));
  await rooms.allDelivered();
  const spent = since(start!, reading(contender, rooms));
  const loaded = memoryMegabytes(contender);

  const end = reading(contender, rooms);
  rooms.close();
  await contender.rest();
  const afterwards = since(end, reading(contender, rooms));
  return {
    'CPU per delivery, µs': ((spent.server + spent.database) * 1e6) / spent.deliveries,
    '  of which the database, µs': (spent.database * 1e6) / spent.deliveries,
    '  put off until afterwards, µs': ((afterwards.server + afterwards.database) * 1e6) / rooms.deliveries,
    '    of which the database, µs': (afterwards.database * 1e6) / rooms.deliveries,
    'Send to delivery, median, ms': rooms.latencyMs(0.5),
    'Send to delivery, p99, ms': rooms.latencyMs(0.99),
    'Memory growth of the server, MB': loaded.server - leastMemory(),
    '  to a total of, MB': loaded.server,
    'Memory growth of the database, MB': loaded.database - idle.database,
    'Load generator, % of a core': (100 * spent.generator) / spent.seconds,
    'Other work on the machine, % of a core': spent.noise,
  };
}

/** Each socket sends a new highlight whenever one of its own has reached the whole class. */
export async function flood(contender: Contender, authors: Author[]) {
  const rooms = await Classrooms.open(contender, authors);
  rooms.onDelivered = (author) => rooms.sendNext(author);
  const start = reading(contender, rooms);
  for (let round = 0; round < IN_FLIGHT_PER_SOCKET; round++)
    authors.forEach((_, index) => rooms.sendNext(index));
  await rooms.allDelivered();
  const spent = since(start, reading(contender, rooms));
  rooms.close();
  return {
    'Most deliveries a second': spent.deliveries / spent.seconds,
    'Load generator, % of a core': (100 * spent.generator) / spent.seconds,
    'Other work on the machine, % of a core': spent.noise,
  };
}

/** One highlight at a time in one class. */
export async function quiet(contender: Contender, authors: Author[]) {
  const rooms = await Classrooms.open(contender, authors);
  for (let sent = 0; sent < 240; sent++) {
    if (sent === 40) rooms.forgetLatencies();
    rooms.sendNext(sent % authors.length);
    await rooms.allDelivered();
  }
  rooms.close();
  return { 'Idle server, median, ms': rooms.latencyMs(0.5), 'Idle server, p99, ms': rooms.latencyMs(0.99) };
}

/** The database's worst case: every writer has a layer of their own, and waits for each edit to be confirmed. */
export async function writes(contender: Contender, authors: Author[]) {
  const sizes = async () => {
    const [{ wal, tables }] = await query(
      contender.databaseUrl,
      "SELECT pg_current_wal_lsn() - '0/0' AS wal, pg_database_size(current_database()) AS tables",
    );
    return { wal: Number(wal), tables: Number(tables) };
  };
  const rooms = await Classrooms.open(contender, authors);
  const before = await sizes();
  const start = reading(contender, rooms);
  await Promise.all(
    rooms.connections.map(async (connection, index) => {
      for (const { update } of authors[index].highlights) {
        connection.send(update);
        await connection.acknowledged();
      }
    }),
  );
  const spent = since(start, reading(contender, rooms));
  const after = await sizes();
  rooms.close();
  const edits = authors.length * authors[0].highlights.length;
  return {
    'Confirmed edits a second': edits / spent.seconds,
    "The database's CPU per edit, µs": (spent.database * 1e6) / edits,
    "The server's CPU per edit, µs": (spent.server * 1e6) / edits,
    'Tables and indexes per edit, bytes': (after.tables - before.tables) / edits,
    'Write-ahead log per edit, bytes': (after.wal - before.wal) / edits,
    'Other work on the machine, % of a core': spent.noise,
  };
}
