import { startLink } from '../support/link';
import { isAlive, TestServer, type ServerOptions } from '../support/server';
import { startPostgres, startRedis } from '../support/services';
import { METRICS } from '../sync/school';

export const ADMIN_PASSWORD = 'the admin password';

export type Cluster = Awaited<ReturnType<typeof startCluster>>;

/** An API, two gateways and a worker on one PostgreSQL and one Redis. Each gateway has its own links to those. */
export async function startCluster(settings: Record<string, string> = {}) {
  const [postgres, redis] = await Promise.all([startPostgres(), startRedis()]);
  const twoLinks = (url: string) => Promise.all([startLink(url), startLink(url)]);
  const [databaseLinks, redisLinks] = await Promise.all([twoLinks(postgres.url), twoLinks(redis.url)]);
  const nodeFor = (role: ServerOptions['role'], DATABASE_URL = postgres.url, REDIS_URL = redis.url) =>
    new TestServer({
      role,
      env: { DATABASE_URL, REDIS_URL, POSTIL_ADMIN_PASSWORD: ADMIN_PASSWORD, ...METRICS, ...settings },
    });
  const nodes = [
    nodeFor('api'),
    nodeFor('worker'),
    ...[0, 1].map((index) => nodeFor('gateway', databaseLinks[index].url, redisLinks[index].url)),
  ];
  const [api, worker, ...gateways] = nodes;
  const links = [...databaseLinks, ...redisLinks];

  const cluster = {
    postgres,
    redis,
    api,
    worker,
    gateways,
    databaseLinks,
    redisLinks,
    /** Mends every link, and starts again whatever a test ended. Throws if a node fell over by itself. */
    async mend() {
      for (const link of links) link.mend();
      const fallen = nodes.find((node) => !isAlive(node.pid) && !node.process.killed);
      if (fallen) throw new Error(`The ${fallen.options.role} fell over: ${fallen.stderr.slice(-2000)}`);
      for (const group of [[postgres, redis], nodes]) {
        await Promise.all(group.filter(({ pid }) => !isAlive(pid)).map((ended) => ended.start()));
      }
    },
    async stop() {
      await Promise.all(nodes.map((node) => node.kill().then(() => node.stop())));
      await Promise.all([postgres.stop(), redis.stop(), ...links.map((link) => link.close())]);
    },
  };
  try {
    await Promise.all(nodes.map((node) => node.start()));
  } catch (error) {
    await cluster.stop();
    throw error;
  }
  return cluster;
}
