import assert from 'node:assert/strict';
import { setTimeout as pause } from 'node:timers/promises';
import { BOOK, writeBook } from '../support/archives';
import { PASSWORD, startServer, type TestUser } from '../support/server';
import { query } from '../support/sql';
import { closeClients, note, SyncSocket } from '../support/sync';
import { school } from '../sync/school';

export const WORK = 'wikipedia_en_all';

export type Site = Awaited<ReturnType<typeof openSite>>;

/** One user's doings, which must end as they say. Those that are `slow` run only in the benchmark. */
export interface Case {
  name: string;
  slow?: boolean;
  run(site: Site, user: TestUser): Promise<unknown>;
}

export function assertAnswer(answer: { status: number; body: any }, status: number, detail?: RegExp) {
  assert.equal(answer.status, status, answer.body?.detail);
  if (detail) assert.match(answer.body.detail, detail);
  return answer.body;
}

/** A server with its default limits and a 2 GB heap, and a bystander who goes on using it. */
export async function openSite(folder: string, { args = [] as string[], env = {} } = {}) {
  const server = await startServer({
    embedded: true,
    args: [await writeBook(folder), ...args],
    env: {
      NODE_OPTIONS: '--max-old-space-size=2048',
      POSTIL_ADMIN_PASSWORD: PASSWORD,
      POSTIL_RATE_LIMITS: 'on',
      ...env,
    },
  });
  const { group } = school(() => server);
  const [admin, bystander] = [await server.login('admin'), await server.register()];
  const ownGroup = await group(bystander);

  const importAs = (as: TestUser, file: string | Uint8Array, layer?: string) =>
    server.request('POST', `/api/annotations/${WORK}/import${layer ? `?layer=${layer}` : ''}`, {
      as,
      body: typeof file === 'string' ? Buffer.from(file) : file,
    });

  return {
    server,
    admin,
    bystander,
    group,
    importAs,
    sql: (text: string, values?: unknown[]) => query(server.postgres.url, text, values),

    /** Runs a case as a new user. Returns the bystander's longest wait for each thing that they did meanwhile. */
    async play({ run }: Case) {
      const user = await server.register();
      const socket = await new SyncSocket(ownGroup.at(bystander)).confirmed();
      const errands = {
        save: () => socket.write(note('mine')).confirmed(),
        search: async () =>
          assert.ok((await server.call('GET', `/api/search?q=the&archive=${BOOK.name}`, bystander)).hits),
        import: async () => assertAnswer(await importAs(bystander, '[]'), 200),
      };
      const longestMs = { save: 0, search: 0, import: 0 };
      let isRunning = true;
      const rounds = Object.entries(errands).map(async ([name, errand]) => {
        for (; isRunning; await pause(50)) {
          const [began, key] = [performance.now(), name as keyof typeof errands];
          await errand();
          longestMs[key] = Math.max(longestMs[key], performance.now() - began);
        }
      });
      try {
        await Promise.all([run(this, user).finally(() => (isRunning = false)), ...rounds]);
      } finally {
        closeClients();
      }
      return longestMs;
    },
  };
}
