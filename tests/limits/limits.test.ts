import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { request } from 'node:http';
import { temporaryFolder } from '../support/archives';
import type { TestUser } from '../support/server';
import { eventually } from '../support/wait';
import { FILE_CASES } from './file-cases';
import { REQUEST_CASES } from './request-cases';
import { assertAnswer, openSite, type Site, WORK } from './site';

const folder = temporaryFolder();
let site: Site;
beforeAll(async () => (site = await openSite(folder)));
afterAll(() => site?.server.stop());

test.each([...FILE_CASES, ...REQUEST_CASES].filter(({ slow }) => !slow))('$name', async (each) => {
  await site.play(each);
});

const spooled = () => readdirSync(site.server.dataDir).filter((name) => name.startsWith('postil-spool-'));

/** An import whose file never ends. */
function startUpload({ token }: TestUser) {
  const upload = request(`${site.server.url}/api/annotations/${WORK}/import`, {
    method: 'POST',
    headers: { authorization: `Bearer ${token}` },
  });
  upload.on('error', () => {}).write('[');
  return upload;
}

test("one user's uploads wait unread in a bounded line of their own, and leave nothing when they hang up", async () => {
  const user = await site.server.register();
  const uploads = Array.from({ length: 2 + 50 + 1 }, () => startUpload(user));
  const [refused] = await Promise.any(uploads.map((upload) => once(upload, 'response')));
  expect([refused.statusCode, refused.headers['retry-after']]).toEqual([429, '5']);
  await eventually(() => expect(spooled()).toHaveLength(2));
  assertAnswer(await site.importAs(site.bystander, '[]'), 200);

  for (const upload of uploads) upload.destroy();
  await eventually(async () => assertAnswer(await site.importAs(user, '[]'), 200));
  await eventually(() => expect(spooled()).toEqual([]));
  expect(site.server.stderr).not.toContain('A request failed');
});
