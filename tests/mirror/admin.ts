import { join } from 'node:path';
import type { Download, Preview } from '@postil/api-schema';
import { temporaryFolder } from '../support/archives';
import { runPostil } from '../support/programs';
import { PASSWORD, startServer, type TestServer, type TestUser } from '../support/server';
import { eventually } from '../support/wait';
import { type Publisher, startPublisher } from './publisher';

export const WITH_ADMIN = { POSTIL_ADMIN_PASSWORD: PASSWORD };

/** A server's admin, at its API and its command line. */
export class Admin {
  constructor(
    readonly server: TestServer,
    readonly user: TestUser,
  ) {}

  get libraryFolder() {
    return join(this.server.dataDir, 'library');
  }

  call(method: string, path: string, body?: unknown) {
    return this.server.call(method, `/api/admin/${path}`, this.user, body);
  }

  /** The status and the sentence of a refusal. */
  async refusal(method: string, path: string, body?: unknown) {
    const answer = await this.server.request(method, `/api/admin/${path}`, { as: this.user, body });
    return `${answer.status} ${answer.body.detail}`;
  }

  run(...args: string[]) {
    return runPostil(['mirror', ...args], {
      env: { POSTIL_SERVER: this.server.url, POSTIL_TOKEN: this.user.token },
    });
  }

  preview(list: string | Buffer, query = ''): Promise<Preview> {
    return this.call('POST', `downloads/preview?${query}`, Buffer.from(list));
  }

  async queue(source: string, extra: object = {}, priority?: string): Promise<Download> {
    return (await this.call('POST', 'downloads', { items: [{ source, ...extra }], priority })).queued[0];
  }

  until({ id }: { id: string }, expected: Partial<Download> | ((download: Download) => boolean)) {
    return eventually(async () => {
      const download: Download = await this.call('GET', `downloads/${id}`);
      if (typeof expected !== 'function') expect(download).toMatchObject(expected);
      else if (!expected(download)) throw new Error(`Still ${JSON.stringify(download)}`);
      return download;
    }, 60_000);
  }

  async archives(prefix = ''): Promise<string[]> {
    const { archives } = await this.server.call('GET', '/api/library');
    return archives
      .map(({ name }: { name: string }) => name)
      .filter((name: string) => name.startsWith(prefix))
      .sort();
  }
}

/** One empty server, its admin, and a publisher whose catalogue has been added, for the enclosing tests. */
export function useSchool() {
  const folder = temporaryFolder();
  const school = { folder } as { folder: string; admin: Admin; publisher: Publisher; catalogueId: string };
  let server: TestServer;
  beforeAll(async () => {
    school.publisher = await startPublisher(folder);
    server = await startServer({ env: WITH_ADMIN });
    school.admin = new Admin(server, await server.login('admin'));
    school.catalogueId = (
      await school.admin.call('POST', 'catalogues', { url: school.publisher.url, title: 'Town' })
    ).id;
  });
  afterAll(() => Promise.all([server?.stop(), school.publisher.close()]));
  return school;
}
