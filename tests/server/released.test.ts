import { Sidecar } from '@postil/annotations';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { runPostil } from '../support/programs';
import { startServer, type TestServer } from '../support/server';
import { projectRoot } from '../support/shared-data';
import { closeClients, note, SyncSocket } from '../support/sync';

// Each file is a backup that a released Postil wrote of the same small school. Never change one: add another.
const folder = join(projectRoot, 'tests/server/released');

let server: TestServer;
beforeAll(async () => (server = await startServer({ embedded: true })));
afterEach(closeClients);
afterAll(() => server.stop());

test.each(readdirSync(folder))('%s restores, and its people, groups and notes work', async (name) => {
  const restored = await runPostil(['restore', join(folder, name), '--data-dir', server.dataDir], {
    env: { DATABASE_URL: '' },
  });
  expect(restored).toMatchObject({ code: 0, stderr: '' });

  const [teacher, learner] = await Promise.all([server.login('teacher'), server.login('نور')]);
  const [{ id: layerId }] = await server.call('GET', '/api/layers', teacher);
  expect(await server.call('GET', `/api/layers/${layerId}`, learner)).toMatchObject({
    title: 'Study group',
    role: 'editor',
  });

  const place = { url: server.url, layerId, sidecar: teacher.id, token: teacher.token };
  const socket = await new SyncSocket(place).write(note('since')).follow().confirmed();
  const notes = new Sidecar(socket.followed().get(learner.id)).all();
  expect(notes.map(({ note, tags, target }) => [note, tags, target.quote?.exact]).sort()).toEqual([
    ['compacted', ['exam'], 'the longest river'],
    ['still in the log: 河', [], 'the longest river'],
  ]);
});
