import { ADMIN_PASSWORD, startCluster } from '../faults/cluster';
import type { TestUser } from '../support/server';
import { closeClients, SyncSocket } from '../support/sync';
import { school } from '../sync/school';

// From sending the request to the API, until the member's sockets on both gateways have heard.

const ROUNDS = 10;

const cluster = await startCluster();
const { api, gateways } = cluster;
const { group, people } = school(() => api);
type Layer = Awaited<ReturnType<typeof group>>;

const heard = (socket: SyncSocket) =>
  new Promise((resolve) => {
    socket.webSocket.on('message', () => socket.all('watch').length > 0 && resolve(undefined));
    void socket.closed.then(resolve);
  });

try {
  const admin = await api.login('admin', ADMIN_PASSWORD);
  const changes: Record<string, (layer: Layer, member: TestUser) => Promise<unknown>> = {
    'A role change': (layer, { id }) => layer.manage('PATCH', `/members/${id}`, { role: 'viewer' }),
    Removal: (layer, { id }) => layer.manage('DELETE', `/members/${id}`),
    'Sign-out': (_, member) => api.call('POST', '/api/auth/logout', member, {}),
    'A password reset': (_, { id }) =>
      api.call('POST', `/api/admin/users/${id}/password`, admin, { password: 'another long password' }),
  };
  for (const redis of ['up', 'down']) {
    if (redis === 'down') await cluster.redis.kill();
    for (const [name, change] of Object.entries(changes)) {
      const members = await people(ROUNDS);
      const layer = await group(admin, ...members);
      const times: number[] = [];
      for (const member of members) {
        const sockets = await Promise.all(
          gateways.map(({ url }) =>
            new SyncSocket(layer.at(member, member.id, url)).send({ type: 'watch' }).confirmed(),
          ),
        );
        if (sockets.some((socket) => socket.all('watch').length > 0)) throw new Error('Told of no change');
        const began = performance.now();
        await Promise.all([...sockets.map(heard), change(layer, member)]);
        times.push(Math.round(performance.now() - began));
        closeClients();
      }
      times.sort((a, b) => a - b);
      console.log(`${name}, Redis ${redis}: median ${times[ROUNDS >> 1]} ms, worst ${times.at(-1)} ms`);
    }
  }
} finally {
  await cluster.stop();
}
