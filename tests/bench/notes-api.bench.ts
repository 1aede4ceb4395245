import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { BOOK, writeBook } from '../support/archives';
import { startServer } from '../support/server';
import { query } from '../support/sql';
import { SCHOOL_SETTINGS, seedSchool } from './school/seed';

// npm run bench -- notes-api [NOTES]: requests to the notes API, in a layer of 300 authors.

const folder = mkdtempSync(join(tmpdir(), 'postil-bench-'));
const server = await startServer({ args: [await writeBook(folder)], env: SCHOOL_SETTINGS });

async function time(label: string, work: () => Promise<any>, runs = 9) {
  const times: number[] = [];
  let result: any;
  while (times.length < runs) {
    const began = performance.now();
    result = await work();
    times.push(performance.now() - began);
  }
  const count = result.items ? `, ${result.items.length} notes` : '';
  console.log(`${label}: ${Math.round(times.sort((a, b) => a - b)[runs >> 1])} ms${count}`);
  return result;
}

try {
  const { writer, layerId } = await seedSchool(server, Number(process.argv[2] ?? 60_000));
  const notes = (search: string) => () => server.call('GET', `/api/notes?limit=50&${search}`, writer);
  const first = await time('Building the index', notes(''), 1);
  // As PostgreSQL does by itself within a minute. It changes the plans.
  await query(server.postgres.url, 'ANALYZE');
  const { since } = await notes('since=9999-01-01')();
  const date = new Date().toISOString();
  const sent = { bodyValue: 'zebra', target: `zim://${BOOK.work}/River` };
  const made = await time('POST', () =>
    server.call('POST', `/api/layers/${layerId}/annotations/`, writer, sent),
  );
  await time('PUT', () => server.call('PUT', new URL(made.id).pathname, writer, sent));
  await time('The next page', notes(`cursor=${first.next}`));
  for (const search of [
    'path=River',
    'author=learner7',
    'tag=week3',
    'q=zebra',
    'q=page',
    'q=nothinghasthis',
  ])
    await time(search, notes(search));
  await time('Since a cursor', notes(`since=${since}`));
  await time('Since a date', notes(`since=${date}`));
  await time('The container', () => server.call('GET', `/api/layers/${layerId}/annotations/`, writer));
} finally {
  await server.stop();
  rmSync(folder, { recursive: true });
}
