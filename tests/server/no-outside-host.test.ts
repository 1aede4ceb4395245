import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeRivers } from '../ask/rivers';
import { temporaryFolder } from '../support/archives';
import { startServer } from '../support/server';
import { projectRoot } from '../support/shared-data';
import { closeClients, note, SyncSocket } from '../support/sync';
import { eventually } from '../support/wait';

const folder = temporaryFolder();
afterEach(closeClients);

test('the server and its child processes contact only loopback, at the start and in ordinary use', async () => {
  const log = join(folder, 'traffic.jsonl');
  const server = await startServer({
    embedded: true,
    args: [await writeRivers(join(folder, 'rivers.zim'))],
    env: {
      NODE_OPTIONS: `--require ${JSON.stringify(join(projectRoot, 'tests/server/log-traffic.cjs'))}`,
      TRAFFIC_LOG: log,
      POSTIL_WARM_UP: 'on',
    },
  });
  const databasePort = Number(new URL(server.postgres.url).port);
  try {
    const user = await server.register();
    const pages = ['/', '/api/library', '/content/rivers/Nile', '/catalog/v2/entries', '/api/speech'];
    for (const path of pages) await server.call('GET', path, user);
    await eventually(async () =>
      expect((await server.call('GET', '/api/search?q=piranhas')).hits).toHaveLength(1),
    );
    const layerId = await server.createGroup(user, [], 'rivers');
    await new SyncSocket({ url: server.url, layerId, sidecar: user.id, token: user.token })
      .write(note('note'))
      .confirmed();
    const question = { zimId: 'rivers', question: 'Where does the Blue Nile begin?' };
    expect((await server.call('POST', '/api/inference/chat', user, question)).answer).toContain('Lake Tana');
    await server.call('POST', '/api/zim/plan', user, { source: 'rivers', budget: '1MB', topics: ['Nile'] });
  } finally {
    await server.stop();
  }

  const entries = readFileSync(log, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(entries.filter(({ host }) => host && !['127.0.0.1', '::1', 'localhost'].includes(host))).toEqual([]);
  // An empty log would pass too, so it must show what is known to have happened.
  expect(entries).toEqual(
    expect.arrayContaining([
      { pid: server.pid, kind: 'connect', host: '127.0.0.1', port: databasePort },
      expect.objectContaining({ kind: 'lookup' }),
      expect.objectContaining({ kind: 'start', script: expect.stringContaining('pack-process') }),
    ]),
  );
});
