import { article } from '../support/archives';
import type { TestUser } from '../support/server';
import { eventually } from '../support/wait';
import { useSchool } from './admin';
import { writeEdition } from './publisher';

const school = useSchool();

const [KEPT, CUT] = [
  'A pendulum swings more slowly on a longer string.',
  'Drag the weight with the mouse to begin.',
];
const pages = (path: string, ...sentences: string[]) => [
  article(path, 'Pendulum', `<p>${sentences.join('</p><p>')}</p>`),
];
const note = (work: string, exact: string, path = 'Pendulum') => ({
  type: 'Annotation',
  target: { source: `zim://${work}/${path}`, selector: { type: 'TextQuoteSelector', exact } },
});

const call = (method: string, path: string, user?: TestUser, body?: unknown) =>
  school.admin.server.call(method, `/api/${path}`, user, body);
const current = async (work: string) => (await call('GET', `library/${work}`)).name;
const suggested = async () => (await school.admin.call('GET', 'joins')).suggested;

async function shelve(name: string, content = pages('Pendulum', KEPT)) {
  await writeEdition(school.admin.libraryFolder, name, { pages: content });
  await eventually(async () => expect(await school.admin.archives(name)).toEqual([name]));
}

describe('a renamed work', () => {
  beforeAll(() =>
    Promise.all([
      shelve('labs_eng_2020-01'),
      shelve('lab_en_all_2024-01', [...pages('Swing', KEPT), { path: 'Pendulum', redirect: 'Swing' }]),
      shelve('kits_eng_2020-01', pages('Pendulum', KEPT, CUT)),
      shelve('kit_en_all_2024-01'),
    ]),
  );

  test('takes its notes, groups and assignments along, and gives them back when it is separated', async () => {
    const { admin } = school;
    const [former, work] = ['labs_eng', 'lab_en_all'];
    const user = admin.user;
    await call('POST', `annotations/${former}/import`, user, [
      { ...note(former, 'longer string'), id: 'urn:a' },
    ]);
    await call('POST', `annotations/${work}/import`, user, [
      { ...note(work, 'swings', 'Swing'), id: 'urn:b' },
    ]);
    const readingList = [{ path: 'Pendulum' }];
    const made = await call('POST', 'classes', user, { name: 'Physics', work: former, readingList });
    const layerId = made.layers[0].id;
    expect(await suggested()).toContainEqual({ former, work, title: work });

    for (let times = 0; times < 2; times++) expect((await admin.run('join', former, work)).code).toBe(0);
    expect(await admin.refusal('POST', 'joins', { former: work, work: former })).toMatch(
      /^409 .*separate them first/,
    );
    expect(await admin.refusal('POST', 'joins', { former, work: 'kit_en_all' })).toMatch(
      /^409 .*already joined/,
    );
    expect(await admin.refusal('POST', 'joins', { former: work, work: 'typo' })).toMatch(/^404 Neither/);
    await eventually(async () => expect(await current(former)).toBe('lab_en_all_2024-01'));
    expect((await call('GET', `works/${former}`)).editions).toHaveLength(2);

    const file = await call('GET', `annotations/${work}/export`, user);
    expect(file.total).toBe(2);
    expect(await call('POST', `annotations/${former}/import`, user, file)).toEqual({
      imported: 0,
      unchanged: 2,
      skipped: [],
    });
    const classmate = await admin.server.register();
    expect((await call('POST', `annotations/${work}/import`, classmate, file)).imported).toBe(2);

    await call('POST', `layers/${layerId}/annotations/`, user, note(work, 'more slowly', 'Swing'));
    await call('PUT', `layers/${layerId}/pin`, user, { archive: 'lab_en_all_2024-01' });
    expect(await call('GET', 'pins', user)).toEqual({ [layerId]: 'lab_en_all_2024-01' });
    expect((await call('GET', `notes?work=${work}&path=Swing`, user)).items).toHaveLength(2);
    await call('POST', `classes/${made.id}/assignments`, user, { work, path: 'Swing' });
    await eventually(async () =>
      expect(await call('GET', `classes/${made.id}`, user)).toMatchObject({
        layers: [{ id: layerId }],
        assignments: [{ layerId, path: 'Pendulum', formerPaths: ['Swing'] }, { layerId }],
      }),
    );

    expect((await admin.run('separate', former, work)).code).toBe(0);
    expect([await current(former), await current(work)]).toEqual(['labs_eng_2020-01', 'lab_en_all_2024-01']);
    expect((await call('GET', `annotations/${former}/export`, user)).total).toBe(1);
    expect((await call('GET', `notes?work=${former}`, user)).items).toHaveLength(2);
    expect(await suggested()).not.toContainEqual(expect.objectContaining({ former }));
  });

  test('waits for the admin if a group’s note would lose its place', async () => {
    const { admin } = school;
    const [former, work] = ['kits_eng', 'kit_en_all'];
    const group = await admin.server.createGroup(admin.user, [], former);
    await call('POST', `layers/${group}/annotations/`, admin.user, note(former, CUT));
    await admin.call('POST', 'joins', { former, work });
    await eventually(async () =>
      expect(
        (await admin.call('GET', 'editions/kit_en_all_2024-01/comparison')).counts?.needReattaching,
      ).toBe(1),
    );
    expect(await current(work)).toBe('kits_eng_2020-01');
    await admin.call('DELETE', `joins?former=${former}&work=${work}`);
    expect((await call('GET', `library/${work}`)).held).toBeUndefined();
  });
});

test('imports know both names of a joined work, and its Markdown has each page once', async () => {
  const { admin } = school;
  const [former, work] = ['phets_afr', 'phet_af_all'];
  await Promise.all([shelve(`${former}_2020-01`), shelve(`${work}_2024-01`)]);
  const user = await admin.server.register();
  const load = (rows: object[]) => call('POST', `annotations/${work}/import`, user, rows);
  const uri = `http://host/content/${former}_2020-01/Pendulum`;
  const first = { id: 'first', uri, text: 'Early', updated: '2021-01-01T00:00:00Z' };
  await call('POST', `annotations/${former}/import`, user, [first]);
  await admin.call('POST', 'joins', { former, work });

  const file = [
    { ...first, text: 'Edited', updated: '2022-01-01T00:00:00Z' },
    { id: 'reply', uri, text: 'Answer', references: ['first'] },
    { id: 'web', uri, text: 'Web' },
    { id: 'zim', uri: `zim://${former}_2020-01/Pendulum`, text: 'Zim' },
  ];
  expect(await load(file)).toEqual({ imported: 4, unchanged: 0, skipped: [] });
  expect(await load(file)).toEqual({ imported: 0, unchanged: 4, skipped: [] });
  const { items } = (await call('GET', `annotations/${work}/export`, user)).first;
  expect(
    Object.fromEntries(items.map(({ body, target }: any) => [body[0].value, target.source ?? target])),
  ).toEqual({
    Edited: `zim://${former}/Pendulum`,
    Answer: 'https://hypothes.is/a/first',
    Web: `zim://${work}/Pendulum`,
    Zim: `zim://${work}/Pendulum`,
  });
  const { body } = await admin.server.request('GET', `/api/annotations/${work}/export?format=markdown`, {
    as: user,
  });
  expect(String(body).match(/^(## |---)/gm)).toEqual(['## ', '---', '---']);
});

test('a subscription that a renaming broke is offered the new name, and goes on under it', async () => {
  const { admin, publisher, catalogueId } = school;
  const [former, work] = ['maps_eng', 'map_en_all'];
  await publisher.publish('maps_eng_2020-01');
  await admin.call('GET', `catalogues/${catalogueId}/entries?refresh=true`);
  await admin.call('POST', 'subscriptions', { catalogueId, work: former, keepMonths: 1, keepDays: 0 });
  await eventually(async () => expect(await admin.archives('map')).toEqual(['maps_eng_2020-01']));
  publisher.clear();
  await publisher.publish('map_en_all_2024-01');
  expect((await admin.run('update')).stderr).toMatch(/no longer lists/);
  expect(await suggested()).toContainEqual(expect.objectContaining({ former, work }));

  await admin.call('POST', 'joins', { former, work });
  // The old file stays while the join may still be undone.
  await eventually(async () =>
    expect(await admin.archives('map')).toEqual(['map_en_all_2024-01', 'maps_eng_2020-01']),
  );
  expect(await admin.call('GET', 'subscriptions')).toMatchObject([{ work, error: null, keepMonths: 1 }]);
  await admin.call('DELETE', `joins?former=${former}&work=${work}`);
  expect(await admin.call('GET', 'subscriptions')).toMatchObject([{ work: former }]);
  expect(await current(former)).toBe('maps_eng_2020-01');
});
