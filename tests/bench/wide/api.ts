import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import type { TestUser } from '../../support/server';
import { EDITION, type Inputs, NEXT_EDITION, WORK } from './inputs';
import type { Meter } from './meter';
import type { School } from './school';

const POLL_MS = 250;

/** It also fills the class, which the app's part then opens. */
export async function api(time: Meter, inputs: Inputs, school: School) {
  const { server, admin, teacher, learner, classId, layerId } = school;
  const { longest, query, phrase } = inputs;
  const text = async (as: TestUser, path: string, body?: unknown) => {
    const response = await server.fetch(body ? 'POST' : 'GET', path, { as, body });
    const reply = await response.text();
    assert.ok(response.ok, `${path}: ${reply.slice(0, 500)}`);
    return reply;
  };
  const call = (feature: string, path: string, holds: string, body?: unknown, as = teacher) =>
    time(feature, async () =>
      assert.ok((await text(as, path, body)).includes(holds), `${path} lacks ${holds}`),
    );
  const until = async (as: TestUser, path: string, holds: string) => {
    for (let reply; !(reply = await text(as, path)).includes(holds); await pause(POLL_MS))
      assert.doesNotMatch(reply, /"failed"/);
  };
  const [library, inClass] = [`/api/library/${EDITION}`, `/api/classes/${classId}`];
  const search = (q: string) => `/api/search?${new URLSearchParams({ q, archive: EDITION })}`;
  const file = (action: string) => `/api/annotations/${WORK}/${action}?layer=${layerId}`;
  const pack = { source: EDITION, budget: '20MB', topics: [longest] };

  await call('Read the longest page', `${library}/document/${longest}`, '<h1>');
  await call('Suggest titles', `${library}/suggest?q=${longest.split('_')[1]}`, longest);
  await time('Build a search index', async () => {
    await server.call('PUT', `/api/search/indexes/${EDITION}`, admin);
    await until(admin, '/api/search/indexes', '"built"');
  });
  await call('Search', search(query), '"match":true');
  await call('Search for a phrase', search(phrase), '"match":true');
  await call('What leads here', `${library}/backlinks?path=${longest}`, '"path"');
  await call('Ask', '/api/inference/chat', '"exact"', { zimId: EDITION, question: inputs.sentence });
  await call('Ask through MCP', '/mcp', '"text"', {
    ...{ jsonrpc: '2.0', id: 1, method: 'tools/call' },
    params: { name: 'zim_query', arguments: { query: `search for ${query}`, zim_file_path: EDITION } },
  });
  await call('Plan a pack', '/api/zim/plan', 'requested', pack);
  await time('Make a pack', async () => {
    const { id } = await server.call('POST', '/api/zim/download-filtered', teacher, pack);
    await until(teacher, `/api/zim/packs/${id}`, '"done"');
  });

  await call('Import a class list', `${inClass}/roster`, 'password', Buffer.from(inputs.roster));
  await call('Import notes', file('import'), `"imported":${inputs.notes}`, readFileSync(inputs.notesFile));
  await call('Search notes', '/api/notes?q=n7x', 'n7x');
  await call(
    'Import them again',
    file('import'),
    `"unchanged":${inputs.notes}`,
    readFileSync(inputs.notesFile),
  );
  await call('Add a note', `/api/layers/${layerId}/annotations/`, 'Why?', {
    bodyValue: 'Why?',
    target: `zim://${WORK}/${encodeURI(longest)}`,
  });
  await call('Export notes', file('export'), 'n7x');
  await call('Export as Markdown', `${file('export')}&format=markdown`, 'n7x');
  await call('Export an account', '/api/account/export', 'n7x');
  await call('The inbox', '/api/inbox', 'mention', undefined, learner);
  await call('Set an assignment', `${inClass}/assignments`, '"id"', { work: WORK, path: longest });
  await call('A class’s report', `${inClass}/report`, 'learner');
  await time('Compare editions', async () => {
    const path = `/api/admin/editions/${NEXT_EDITION}/comparison`;
    await server.call('POST', path, admin);
    await until(admin, path, 'needReattaching');
  });
}
