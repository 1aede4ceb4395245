import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { ManagedEdition } from '@postil/api-schema';
import { article, RAY_CHARLES_2015, RAY_CHARLES_2023 } from '../support/archives';
import type { TestUser } from '../support/server';
import { describeWithSharedData, sharedPath } from '../support/shared-data';
import { eventually } from '../support/wait';
import { useSchool } from './admin';
import { type BookOptions, writeEdition } from './publisher';

const school = useSchool();

const SENTENCES = [
  'Most rivers begin as springs or as melting snow high in the hills.',
  'After heavy rain the water spills over the banks and leaves rich mud behind.',
  'On a plain the current slows and swings from side to side in wide bends.',
];
const withSentences = (...indexes: number[]) => ({
  pages: [article('River', 'River', indexes.map((i) => `<p>${SENTENCES[i]}</p>`).join(''))],
});

const current = async (work: string) => (await school.admin.server.call('GET', `/api/library/${work}`)).name;
const expectEditions = (work: string, editions: string[]) =>
  eventually(async () =>
    expect(await school.admin.archives(work)).toEqual(editions.map((each) => `${work}_${each}`)),
  );

async function download(name: string, options?: BookOptions) {
  await school.publisher.publish(name, options);
  await school.admin.until(await school.admin.queue(school.publisher.files.url(`${name}.zim.meta4`)), {
    state: 'done',
  });
}

async function subscribe(work: string, rule = {}) {
  await school.admin.call('GET', `catalogues/${school.catalogueId}/entries?refresh=true`);
  await school.admin.call('POST', 'subscriptions', { catalogueId: school.catalogueId, work, ...rule });
}

async function annotate(user: TestUser, work: string, quotes: string[], layer?: string) {
  const items = quotes.map((exact, i) => ({
    id: `urn:test:${i}`,
    type: 'Annotation',
    target: { source: `zim://${work}/River`, selector: { type: 'TextQuoteSelector', exact } },
  }));
  const path = `/api/annotations/${work}/import${layer ? `?layer=${layer}` : ''}`;
  expect((await school.admin.server.call('POST', path, user, items)).imported).toBe(quotes.length);
}

test('works are listed with their editions, paged and filtered', async () => {
  const french = { metadata: { Language: 'fra,eng', Tags: 'history;school' } };
  for (const name of ['past_2024-05', 'past_2024-05a', 'past_2023-12']) await download(name, french);
  await download('poems_2024-01', { metadata: { Tags: 'school' } });
  const list = (query: string) => school.admin.server.call('GET', `/api/works?${query}`);
  expect(await list('lang=fr&tag=school')).toMatchObject({
    total: 1,
    works: [
      {
        work: 'past',
        editions: [
          { edition: '2024-05a', current: true },
          { edition: '2024-05', current: false },
          { edition: '2023-12' },
        ],
      },
    ],
  });
  expect(await list('tag=school&start=1&count=1')).toMatchObject({ total: 2, works: [{ work: 'poems' }] });
  expect(await current('past')).toBe('past_2024-05a');
});

test('a subscription fetches new editions, and deletes only old ones that it may', async () => {
  const { admin, publisher } = school;
  const { server, libraryFolder } = admin;
  await writeEdition(libraryFolder, 'atlas_2019-01');
  expect((await admin.run('upload', await writeEdition(school.folder, 'atlas_2019-02'))).code).toBe(0);
  for (const month of ['2020-01', '2020-02', '2020-03', '2021-01', '2021-06'])
    await download(`atlas_${month}`);
  // Downloaded once, but now someone's own file.
  rmSync(join(libraryFolder, 'atlas_2020-02.zim'));
  await writeEdition(libraryFolder, 'atlas_2020-02');
  const teacher = await server.register();
  const group = await server.createGroup(teacher, [], 'atlas');
  await server.call('PUT', `/api/layers/${group}/pin`, teacher, { archive: 'atlas_2020-03' });

  await subscribe('atlas');
  const spared = ['2019-01', '2019-02', '2020-02', '2020-03'];
  await expectEditions('atlas', [...spared, '2021-01', '2021-06']);
  await publisher.publish('atlas_2021-06a');
  await publisher.publish('atlas_2021-06b');
  expect((await admin.run('update')).code).toBe(0);
  await expectEditions('atlas', [...spared, '2021-01', '2021-06b']);
  expect(await current('atlas')).toBe('atlas_2021-06b');

  expect(await admin.refusal('DELETE', 'editions/atlas_2019-01')).toMatch(/^403 Postil did not put/);
  expect(await admin.refusal('DELETE', 'editions/atlas_2020-03')).toMatch(/^409 A group has pinned/);
  const { editions } = (await admin.call('GET', 'works?q=atlas')).works[0];
  expect(editions.slice(2).map(({ origin, pins }: ManagedEdition) => [origin, pins])).toEqual([
    ['archive', 1],
    ['found', 0],
    ['upload', 0],
    ['found', 0],
  ]);

  await download('atlas_2018-01');
  await server.call('PUT', `/api/layers/${group}/pin`, teacher, { archive: null });
  await admin.call('POST', 'subscriptions/check');
  await expectEditions('atlas', ['2018-01', '2019-01', '2019-02', '2020-02', '2021-01', '2021-06b']);
  expect(existsSync(join(libraryFolder, 'atlas_2020-03.zim'))).toBe(false);

  const { downloads } = await admin.call('GET', 'downloads');
  const listed = Object.fromEntries(downloads.map(({ name, inLibrary }: any) => [name, inLibrary]));
  expect(listed).toMatchObject({ 'atlas_2020-03': false, 'atlas_2021-06': false, 'atlas_2021-01': true });
});

test("an edition that would detach a group's notes waits for the admin, who is told how many", async () => {
  const { admin, publisher } = school;
  const { server } = admin;
  await download('water_2020-01', withSentences(0, 1, 2));
  const [teacher, learner] = [await server.register(), await server.register()];
  const [first, second] = [
    await server.createGroup(teacher, [learner], 'water'),
    await server.createGroup(teacher, [], 'water'),
  ];
  await annotate(learner, 'water', [...SENTENCES, 'Words that no edition has ever held anywhere.'], first);
  await annotate(teacher, 'water', [SENTENCES[0]!], second);
  await annotate(learner, 'water', SENTENCES);
  expect(
    (
      await server.request('PUT', `/api/layers/${first}/pin`, {
        as: learner,
        body: { archive: 'water_2020-01' },
      })
    ).status,
  ).toBe(403);

  await download('water_2020-02', withSentences(2, 1, 0));
  await eventually(async () => expect(await current('water')).toBe('water_2020-02'));

  await publisher.publish('water_2020-03', withSentences(0));
  await subscribe('water_2020-01', { keepMonths: 1 });
  await eventually(async () =>
    expect(await admin.call('GET', 'editions/water_2020-03/comparison')).toMatchObject({
      from: 'water_2020-02',
      counts: { annotations: 5, needReattaching: 2, alreadyDetached: 1, groups: 1 },
    }),
  );
  await expectEditions('water', ['2020-02', '2020-03']);
  expect(await admin.refusal('DELETE', 'editions/water_2020-02')).toMatch(/^409 .* is the edition in use/);
  expect(await admin.run('switch', 'water_2020-03')).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/^2 of the groups' 5/),
  });
  await server.restart('SIGTERM');
  expect(await current('water')).toBe('water_2020-02');

  await admin.call('POST', 'editions/water_2020-03/switch');
  expect(await current('water')).toBe('water_2020-03');
  await expectEditions('water', ['2020-03']);
});

test('an admin can go back to an older edition, and newer ones then wait', async () => {
  const sky = (month: string) => ({ pages: [article('Vega', 'Vega', `<p>Vega was seen in ${month}.</p>`)] });
  for (const month of ['2020-01', '2020-02']) await download(`stars_${month}`, sky(month));
  await school.admin.call('POST', 'editions/stars_2020-01/switch');
  await download('stars_2020-03', sky('2020-03'));
  await eventually(async () =>
    expect((await school.admin.call('GET', 'editions/stars_2020-03/comparison')).state).toBe('done'),
  );
  expect(await current('stars')).toBe('stars_2020-01');
});

test.each([
  { query: 'main page', zim_file_path: 'stars' },
  { query: 'get article Vega' },
  { query: 'When was Vega seen?' },
])('MCP answers %j from the edition that readers get, and from none that is held', async (input) => {
  const { server, user } = school.admin;
  const params = { name: 'zim_query', arguments: input };
  const { result } = await server.call('POST', '/mcp', user, {
    jsonrpc: '2.0',
    id: 1,
    method: 'tools/call',
    params,
  });
  expect(result.content[0].text.match(/seen in [\d-]+/g)).toEqual(['seen in 2020-01']);
});

test('an admin who insists can delete a pinned edition, which frees the group', async () => {
  const { admin } = school;
  await download('moon_2020-01');
  const pin = `/api/layers/${await admin.server.createGroup(admin.user, [], 'moon')}/pin`;
  await admin.server.call('PUT', pin, admin.user, { archive: 'moon_2020-01' });
  await admin.call('DELETE', 'editions/moon_2020-01?unpin=true');
  expect(await admin.archives('moon')).toEqual([]);
  expect(await admin.server.call('GET', pin, admin.user)).toEqual({ archive: null });
});

describeWithSharedData('two real editions', () => {
  const textbook = (edition: string) => sharedPath('textbooks', `libretexts.org_en_math_${edition}.zim`);

  test.each([
    {
      work: 'wikipedia_en_ray_charles',
      edition: '2015-06',
      from: RAY_CHARLES_2015,
      to: RAY_CHARLES_2023,
      cases: 'anchoring/2015-to-2023',
    },
    {
      work: 'libretexts.org_en_math',
      // No passage is gone, so the switch needs no admin.
      edition: '2019-04',
      from: textbook('2017-01'),
      to: textbook('2019-04'),
      cases: 'textbooks/2017-to-2019',
    },
  ])(
    'of $work: the count is the number of passages that are known to be gone',
    async ({ work, edition, from, to, cases }) => {
      const { admin } = school;
      const [notes, answers] = ['sidecar', 'expected'].map((kind) =>
        JSON.parse(readFileSync(sharedPath(`${cases}.${kind}.json`), 'utf8')),
      );
      await admin.until(await admin.queue(from), { state: 'done' });
      const group = await admin.server.createGroup(admin.user, [], work);
      await admin.server.call('POST', `/api/annotations/${work}/import?layer=${group}`, admin.user, notes);
      const { name } = await admin.until(await admin.queue(to), { state: 'done' });
      const { counts } = await eventually(async () => {
        const comparison = await admin.call('GET', `editions/${name}/comparison`);
        expect(comparison.state).toBe('done');
        return comparison;
      }, 90_000);
      const gone = Object.values<any>(answers).filter(({ selector }) => !selector).length;
      expect(counts.annotations).toBe(notes.total);
      // Anchoring itself may be wrong about one highlight in a hundred.
      expect(Math.abs(counts.needReattaching - gone)).toBeLessThanOrEqual(notes.total / 100);
      expect(await current(work)).toBe(`${work}_${edition}`);
    },
  );
});
