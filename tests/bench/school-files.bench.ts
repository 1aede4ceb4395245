import { randomUUID } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { article, BOOK, BOOK_PAGES, writeArchive, writeBook } from '../support/archives';
import { childrenOf, isAlive, startServer } from '../support/server';
import { query } from '../support/sql';
import { onRiver, SCHOOL_SETTINGS, seedSchool } from './school/seed';
import { databaseWatchedBy } from './sync/usage';

// npm run bench -- school-files [NOTES]: the server's CPU and memory for files, in a layer of 300 authors.
// CPU counts the server, its child processes and PostgreSQL. Memory is the proportional set of the same.

const NOTES = Number(process.argv[2] ?? 60_000);
/** Until the file tasks' idle processes have ended. */
const IDLE_MS = 11_000;
const NEXT = `${BOOK.work}_2026-02`;
const sum = (numbers: number[]) => numbers.reduce((total, number) => total + number, 0);

const folder = mkdtempSync(join(tmpdir(), 'postil-bench-'));
await writeBook(folder);
const server = await startServer({ args: [folder], env: SCHOOL_SETTINGS, embedded: true });

/** Of each living process. One may end while it is being read. */
function usage(pid = server.pid, all = new Map<number, { seconds: number; megabytes: number }>()) {
  try {
    const ticks = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').at(-1)!.split(' ').slice(11, 15);
    const kilobytes = /^Pss:\s+(\d+)/m.exec(readFileSync(`/proc/${pid}/smaps_rollup`, 'utf8'))![1];
    all.set(pid, { seconds: sum(ticks.map(Number)) / 100, megabytes: (Number(kilobytes) * 1024) / 1e6 });
    for (const child of [...childrenOf(pid), ...databaseWatchedBy(pid)]) usage(child, all);
  } catch (error) {
    if (isAlive(pid) && (error as NodeJS.ErrnoException).code === 'EACCES') throw error;
  }
  return all;
}

/** The server's own garbage from start-up must not count in its favour. */
const growthOf = (pid: number, megabytes: number) =>
  pid === server.pid ? Math.max(0, megabytes) : megabytes;

async function measure(label: string, work: () => Promise<unknown>) {
  const before = usage();
  const peak = { all: 0, database: 0 };
  function look() {
    const database = usage(server.postgres.pid);
    // By process, so that an idle one which ends meanwhile hides no growth.
    const growth = (now: typeof before) =>
      sum(
        [...now].map(([pid, { megabytes }]) => growthOf(pid, megabytes - (before.get(pid)?.megabytes ?? 0))),
      );
    const all = growth(usage());
    if (all > peak.all) Object.assign(peak, { all, database: growth(database) });
  }
  const timer = setInterval(look, 250).unref();
  const outcome = await work().finally(() => clearInterval(timer));
  const [then, now] = [before, usage()].map((each) => sum([...each.values()].map(({ seconds }) => seconds)));
  look();
  const memory = `${Math.round(peak.all)} MB more, ${Math.round(peak.database)} of them PostgreSQL's`;
  console.log(`${label}: ${(now - then).toFixed(2)} s of CPU, ${memory} (${outcome})`);
}

/** Two editions with a page for each that the class marked. The later has lost a tenth of the passages. */
async function writeEditions() {
  const pages = await query(
    server.postgres.url,
    `SELECT target->>'path' AS path, json_agg(target->'quote') AS quotes
     FROM (SELECT annotation::json->'target' AS target FROM public_note_index.notes) notes
     WHERE target->>'path' <> 'River' GROUP BY 1`,
  );
  for (const [name, every] of [
    [BOOK.name, Infinity],
    [NEXT, 10],
  ] as const) {
    const made = pages.map(({ path, quotes }) => {
      const kept = (quotes as Record<string, string>[]).filter((_, at) => (at + 1) % every !== 0);
      return article(
        path,
        path,
        kept.map(({ prefix, exact, suffix }) => `<p>${prefix} ${exact} ${suffix}</p>`).join(''),
      );
    });
    const metadata = { Name: BOOK.work, Date: `${name.slice(-7)}-15` };
    rmSync(join(folder, `${name}.zim`), { force: true });
    await writeArchive(join(folder, `${name}.zim`), [...BOOK_PAGES, ...made], {
      metadata,
      uuid: randomUUID(),
    });
  }
}

try {
  const { teacher, writer, layerId, archiveId } = await seedSchool(server, NOTES);
  const route = (action: string) => `/api/annotations/${BOOK.work}/${action}?layer=${layerId}`;
  await measure('Building the index, once', async () => {
    await server.call('GET', `/api/layers/${layerId}/index/counts`, teacher);
    return `${NOTES} notes`;
  });

  // Or PostgreSQL would do this by itself in the middle of a measurement.
  await query(server.postgres.url, 'VACUUM ANALYZE');

  for (const format of ['w3c', 'markdown', 'csv']) {
    await pause(IDLE_MS);
    await measure(`Export as ${format}`, async () => {
      const { body } = await server.fetch('GET', `${route('export')}&format=${format}`, { as: teacher });
      let bytes = 0;
      for await (const chunk of body!) bytes += chunk.length;
      return `${Math.round(bytes / 1e6)} MB`;
    });
  }

  await writeEditions();
  await server.restart('SIGTERM');
  await pause(IDLE_MS);
  const credentials = { username: 'admin', password: SCHOOL_SETTINGS.POSTIL_ADMIN_PASSWORD };
  const admin = await server.call('POST', '/api/auth/login', undefined, credentials);
  await server.call('POST', `/api/admin/editions/${BOOK.name}/switch`, admin);
  await measure('Edition comparison', async () => {
    const path = `/api/admin/editions/${NEXT}/comparison`;
    await server.call('POST', path, admin);
    for (;;) {
      const { state, counts, error } = await server.call('GET', path, admin);
      if (state !== 'running') return error ?? JSON.stringify(counts);
      await pause(500);
    }
  });

  // The first finds every process cold. The second starts the index's, for the note that the first added.
  const importNote = async (day: number, modified: string) => {
    const selector = { type: 'TextQuoteSelector', ...onRiver(day, archiveId).quote };
    const target = { source: `zim://${BOOK.work}/River`, selector };
    const note = { id: `urn:bench:${day}`, type: 'Annotation', bodyValue: modified, modified, target };
    return `${(await server.call('POST', route('import'), writer, note)).imported} imported`;
  };
  for (let day = 0; day < 5; day++) await measure('Importing one note', () => importNote(day, '2026-01-01'));
  for (const day of [0, 1])
    await measure('Importing a newer version of one', () => importNote(day, '2026-01-02'));
} finally {
  await server.stop();
  rmSync(folder, { recursive: true, force: true });
}
