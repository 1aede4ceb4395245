import { createHash } from 'node:crypto';
import { type AnnotationDraft, Sidecar } from '@postil/annotations';
import * as Y from 'yjs';
import { TEXTBOOK, writeNotes } from '../e2e/class/seed-class';
import { BOOK, temporaryFolder, writeBook } from '../support/archives';
import { PASSWORD, startServer, type TestServer, type TestUser } from '../support/server';
import { describeWithSharedData, hasSharedData, sharedPath } from '../support/shared-data';
import { query } from '../support/sql';
import { closeClients, SyncSocket } from '../support/sync';
import { eventually } from '../support/wait';
import { closeReplicas, Replica } from '../sync-client/replica';

const HOUR = 3_600_000;
const SHELF = 'zimgit-shelf_en_2024-08';
const folder = temporaryFolder();
let server: TestServer;
let admin: TestUser, teacher: TestUser, colleague: TestUser, amy: TestUser, ben: TestUser, cai: TestUser;

beforeAll(async () => {
  const textbooks = [TEXTBOOK.archive, SHELF].map((name) => sharedPath('textbooks', `${name}.zim`));
  server = await startServer({
    args: [await writeBook(folder), ...(hasSharedData ? textbooks : [])],
    env: { POSTIL_ADMIN_PASSWORD: PASSWORD },
  });
  admin = await server.login('admin');
  [teacher, colleague, amy, ben, cai] = await Promise.all(
    ['teacher', 'colleague', 'amy', 'ben', 'cai'].map((name) => server.register(name)),
  );
  for (const name of ['teacher', 'colleague']) await server.call('PUT', `/api/admin/teachers/${name}`, admin);
});
afterEach(closeClients);
afterAll(() => server.stop());

const roster = Buffer.from('Name,Username\nAmy Ali,amy\nBen Bo,ben\nCai Chen,cai');
const on = (path: string, work = BOOK.work) => ({ work, path });
const note = (target: AnnotationDraft['target'], more = {}): AnnotationDraft => ({
  kind: 'page-note',
  target,
  note: 'A thought',
  ...more,
});
const replyTo = (author: TestUser, id: string, more = {}) =>
  note(on('River'), { kind: 'reply', replyTo: { sidecar: author.id, id }, ...more });
const refusal = async (method: string, path: string, as: TestUser, body?: object) => {
  const answer = await server.request(method, path, { as, body });
  return `${answer.status} ${answer.body.detail}`;
};

async function newClass(work = BOOK.work) {
  const { id, layers } = await server.call('POST', '/api/classes', teacher, {
    name: 'Year 7',
    work,
    readingList: [],
  });
  const route = `/api/classes/${id}`;
  await server.call('POST', `${route}/roster`, admin, roster);
  async function assign(body: object) {
    const made = await server.call('POST', `${route}/assignments`, teacher, { work, path: 'River', ...body });
    const at = `${route}/assignments/${made.id}`;
    const report = async () => (await server.call('GET', `${at}/report`, teacher)).learners;
    const counts = async () => (await report()).map(({ notes, replies }: any) => `${notes}+${replies}`);
    return { ...made, at, report, counts };
  }
  return {
    id,
    route,
    layerId: layers[0].id,
    assign,
    seenBy: (as: TestUser) => server.call('GET', route, as),
  };
}

test('an assignment is news in a learner’s inbox until they open it', async () => {
  const { id, at } = await (await newClass()).assign({});
  const isRead = async (user: TestUser) =>
    (await server.call('GET', '/api/inbox', user)).items.find((item) => item.id === `assignment/${id}`).read;
  await server.call('PUT', `${at}/opened`, amy, {});
  expect([await isRead(amy), await isRead(ben)]).toEqual([true, false]);
});

test('a report has every learner, and counts only what they shared with the class on that page', async () => {
  const { layerId, assign, route } = await newClass();
  const { id, at, report, counts } = await assign({ path: 'Stream', prompt: 'Why?', notesAsked: 2 });
  const other = await assign({ path: 'Delta' });
  const [first, hidden, moved] = await writeNotes(server, layerId, amy, [
    note(on('River'), { question: true, note: 'With a \0 in it' }),
    note(on('River')),
    note(on('River'), { reattached: on('Delta') }),
    note(on('River'), { deleted: true }),
    note(on('River'), { kind: 'bookmark' }),
  ]);
  const [reply] = await writeNotes(server, layerId, ben, [
    replyTo(amy, first),
    replyTo(amy, first, { signal: 'me-too' }),
    replyTo(amy, moved),
  ]);
  await writeNotes(server, layerId, amy, [replyTo(ben, reply)]);
  await writeNotes(server, layerId, teacher, [note(on('River'))]);
  const own = await server.call('POST', '/api/layers/private', cai, { work: BOOK.work });
  await writeNotes(server, own.id, cai, [note(on('River'))]);
  await writeNotes(server, await server.createGroup(cai, [teacher], BOOK.work), cai, [note(on('River'))]);
  expect(await counts()).toEqual(['2+1', '0+1', '0+0']);
  expect(await other.counts()).toEqual(['1+0', '0+1', '0+0']);

  await server.call('PUT', `/api/layers/${layerId}/hidden/${amy.id}/${hidden}`, teacher);
  const commons = new Sidecar();
  commons.add(note(on('River')));
  await new SyncSocket({ url: server.url, layerId, sidecar: 'commons', token: ben.token })
    .write(Y.encodeStateAsUpdate(commons.doc))
    .confirmed();
  await server.call('PUT', `${at}/hand-in`, amy);
  expect(await report()).toMatchObject([
    { username: 'amy', name: 'Amy Ali', notes: 1, replies: 1, handedIn: true, late: false },
    { username: 'ben', notes: 1, replies: 1, handedIn: false, opened: true },
    { username: 'cai', notes: 0, replies: 0, handedIn: false, opened: false },
  ]);
  const { items } = await server.call('GET', `${at}/learners/${ben.id}/notes`, teacher);
  expect(items.map(({ sidecar, path }: any) => [sidecar, path])).toEqual([
    [ben.id, 'River'],
    ['commons', 'River'],
  ]);

  await server.call('PUT', `${at}/learners/${ben.id}/feedback`, teacher, { mark: '=1+1' });
  const lines = (await server.call('GET', `${at}/report?format=csv`, teacher))
    .replaceAll('"', '')
    .trim()
    .split(/\r?\n/);
  expect(lines[0]).toBe(
    'Name,Username,Group,Status,Notes,Replies,Handed in (UTC),Arrived (UTC),Mark,Feedback',
  );
  expect(lines.join('\n')).toMatch(/^Amy Ali,amy,,handed in,1,1,\d{4}-\d\d-\d\d \d\d:/m);
  expect(lines.join('\n')).toMatch(/^Ben Bo,ben,,opened,1,1,,,'=1\+1/m);
  const whole = await server.call('GET', `${route}/report`, teacher);
  expect(whole.learners.find((each: any) => each.id === amy.id).results).toMatchObject({
    [id]: { notes: 1, handedIn: true },
    [other.id]: { notes: 1, handedIn: false },
  });
  expect(await server.call('GET', `${route}/report?format=csv`, teacher)).toContain(
    '"River: Feedback","Delta: Status"',
  );
});

test('a hand-in counts from when it was made, however late it arrives and however often', async () => {
  const { assign, seenBy } = await newClass();
  const due = Date.now() - 2 * HOUR;
  const { id, at, report } = await assign({ due: new Date(due).toISOString() });
  await query(
    server.postgres.url,
    `UPDATE assignments SET created_at = now() - interval '1 day' WHERE id = $1`,
    [id],
  );
  const handIn = (as: TestUser, ageMs?: number) => server.call('PUT', `${at}/hand-in`, as, { ageMs });
  const takeBack = (as: TestUser, ageMs?: number) => server.call('DELETE', `${at}/hand-in`, as, { ageMs });

  const offline = await handIn(amy, 3 * HOUR);
  expect(Date.parse(offline.receivedAt) - Date.parse(offline.handedInAt)).toBeCloseTo(3 * HOUR, -3);
  expect([await handIn(amy, 3 * HOUR), await handIn(amy)]).toEqual([offline, offline]);
  await handIn(ben);
  // The device's clock was set forward by months while the hand-in waited.
  const jumped = await handIn(cai, 5000 * HOUR);
  expect(jumped.handedInAt).toBe((await seenBy(cai)).assignments[0].createdAt);
  expect((await report()).map(({ late }: any) => late)).toEqual([false, true, false]);
  expect((await seenBy(teacher)).assignments[0].handedInCount).toBe(3);

  // From another device, which took an earlier hand-in back.
  expect((await takeBack(ben, HOUR)).handedInAt).toBeDefined();
  expect((await takeBack(amy)).handedInAt).toBeUndefined();
  await handIn(amy, 3 * HOUR);
  expect((await report())[0]).toMatchObject({ handedIn: true, late: true });
  await server.call('PATCH', at, teacher, { due: null });
  expect((await report()).map(({ late }: any) => late)).toEqual([false, false, false]);
});

test('a mark is for its learner alone, and goes with their account', async () => {
  const { route, assign, seenBy } = await newClass();
  const { id, at } = await assign({});
  const gone = await server.register('gone');
  await server.call('POST', `${route}/roster`, admin, Buffer.from('Username\ngone'));
  const give = (to: TestUser, body: object) =>
    server.call('PUT', `${at}/learners/${to.id}/feedback`, teacher, body);
  await give(gone, { mark: 'A', feedback: 'Well argued' });
  const { feedbackAt } = await give(gone, { mark: 'A+' });
  expect((await give(gone, { mark: 'A+' })).feedbackAt).toBe(feedbackAt);
  expect((await seenBy(gone)).assignments[0].progress).toEqual({
    mark: 'A+',
    feedback: 'Well argued',
    feedbackAt,
  });
  for (const other of [amy, admin])
    expect(JSON.stringify(await seenBy(other))).not.toMatch(/argued|handedInCount/);
  expect(await refusal('PUT', `${at}/learners/${colleague.id}/feedback`, teacher, { mark: 'B' })).toMatch(
    /^404/,
  );

  const elsewhere = await newClass();
  for (const [method, ending, as] of [
    ['GET', '/report', teacher],
    ['DELETE', '', teacher],
    ['PUT', '/hand-in', amy],
  ] as const)
    expect(await refusal(method, `${elsewhere.route}/assignments/${id}${ending}`, as)).toMatch(
      /^404 This assignment/,
    );
  expect(await refusal('PUT', `${route}/reading-list`, teacher, { readingList: [] })).toMatch(
    /^409 “River” has marks/,
  );

  await server.call('DELETE', '/api/account', gone, { password: PASSWORD });
  expect(
    await query(server.postgres.url, 'SELECT FROM assignment_progress WHERE assignment_id = $1', [id]),
  ).toEqual([]);
});

test('the reading list is the assignments, and changing it keeps their details and hand-ins', async () => {
  const { route, assign, seenBy } = await newClass();
  const { id, at } = await assign({ prompt: 'Why?', due: '2031-03-15T09:00:00+02:00' });
  const again = await assign({ title: 'River, again' });
  await server.call('PUT', `${at}/hand-in`, amy);
  const readingList = [on('Delta'), ...(await seenBy(teacher)).readingList];
  await server.call('PUT', `${route}/reading-list`, teacher, { readingList });
  await server.call('POST', `${route}/reading-list`, teacher, on('Delta'));
  await server.call('PATCH', again.at, teacher, { position: 0 });
  expect((await seenBy(amy)).assignments).toMatchObject([
    { id: again.id, title: 'River, again' },
    { title: 'Delta' },
    {
      id,
      title: 'River',
      prompt: 'Why?',
      due: '2031-03-15T07:00:00.000Z',
      progress: { handedInAt: expect.any(String) },
    },
  ]);
});

test.each([
  [{ due: 'Friday' }, 'Give the date and time'],
  [{ due: '2031-02-30T09:00:00Z' }, 'Give the date and time'],
  [{ path: 'Ocean' }, 'no article “Ocean”'],
  [{ pages: { first: 1, last: 2 } }, 'Only a PDF'],
  [{ pages: { first: 3, last: 2 } }, 'comes before'],
])('%j is refused with its cause', async (body, cause) => {
  await expect((await newClass()).assign(body)).rejects.toThrow(cause);
});

test('small groups have a layer each, which only their learners and the teachers read', async () => {
  const { route, layerId, assign, seenBy } = await newClass();
  const arrange = async (groups: object[]) =>
    (await server.call('PUT', `${route}/groups`, teacher, { groups })).groups;
  const membersOf = async ({ layers }: any) =>
    (await server.call('GET', `/api/layers/${layers[0].id}`, teacher)).members
      .map(({ name }: any) => name)
      .sort();
  const [red, blue] = await arrange([
    { name: 'Red', memberIds: [amy.id] },
    { name: 'Blue', memberIds: [ben.id] },
  ]);
  const { counts, report } = await assign({ inGroups: true });
  await assign({ work: 'atlas', path: 'Map', inGroups: true });
  await server.call('POST', `${route}/teachers`, teacher, { username: 'colleague' });
  await server.call('POST', `${route}/roster`, admin, roster);
  await server.call('PATCH', `${route}/members/${colleague.id}`, teacher, { name: 'Ms Diaz' });
  expect(await membersOf(red)).toEqual(['Amy Ali', 'Ms Diaz', 'teacher']);

  const { groups, assignments } = await seenBy(amy);
  expect(groups).toMatchObject([{ name: 'Red', layers: [{ work: BOOK.work }, { work: 'atlas' }] }]);
  expect(assignments.map((each: any) => each.layerId)).toEqual(groups[0].layers.map(({ id }: any) => id));
  expect((await seenBy(cai)).assignments[0].layerId).toBe(layerId);
  await writeNotes(server, red.layers[0].id, amy, [note(on('River'))]);
  expect(await refusal('GET', `/api/layers/${red.layers[0].id}`, ben)).toMatch(/^403/);
  expect(await refusal('DELETE', `/api/layers/${red.layers[0].id}/members/${amy.id}`, amy)).toMatch(/^409/);
  expect(
    await refusal('PUT', `${route}/groups`, teacher, { groups: [red, { ...blue, memberIds: [amy.id] }] }),
  ).toMatch(/^400/);

  await arrange([
    { ...red, memberIds: [] },
    { ...blue, name: 'Green', memberIds: [amy.id, ben.id] },
  ]);
  expect([await membersOf(red), await membersOf(blue)]).toEqual([
    ['Ms Diaz', 'teacher'],
    ['Amy Ali', 'Ben Bo', 'Ms Diaz', 'teacher'],
  ]);
  expect((await server.call('GET', `/api/layers/${blue.layers[0].id}`, amy)).title).toBe('Green · Year 7');
  expect((await report())[0]).toMatchObject({ group: 'Green', notes: 1 });

  await arrange([]);
  await writeNotes(server, blue.layers[0].id, ben, [note(on('River'))]);
  expect(await counts()).toEqual(['1+0', '1+0', '0+0']);
  await server.call('DELETE', `${route}/members/${ben.id}`, teacher);
  expect(await membersOf(blue)).not.toContain('Ben Bo');
});

test('a class is told which page a learner has open only while their notes go to it', async () => {
  const { layerId } = await newClass();
  const groupId = await server.createGroup(teacher, [amy], BOOK.work);
  const [teachers, amys] = await Promise.all(
    [teacher, amy].map(async (user) => (await Replica.open(server.url, user)).sync()),
  );
  const seen = () =>
    [layerId, groupId].map((id) => teachers.engine.presence(teachers.layer(id))[0]?.article.path);
  teachers.engine.watch(BOOK.work);
  await eventually(() => expect(amys.layer(layerId)).toBeDefined());
  amys.engine.watch(BOOK.work, { path: 'River', title: 'River' }, amys.layer(layerId));
  await eventually(() => expect(seen()).toEqual(['River', 'River']));
  amys.engine.watch(BOOK.work, { path: 'Delta', title: 'Delta' });
  await eventually(() => expect(seen()).toEqual([undefined, 'Delta']));
  await closeReplicas();
});

test('notes on a handout still count once its file is corrected', async () => {
  const { route, assign, seenBy } = await newClass();
  const handout = await server.call('POST', `${route}/handouts?file=a.md`, teacher, Buffer.from('# Tides'));
  const { work } = handout.archive;
  const { counts } = await assign({ ...on('a.md', work), title: 'Monday' });
  await writeNotes(server, handout.id, amy, [note(on('a.md', work))]);
  await server.call('PUT', `/api/layers/${handout.id}/handout?file=b.md`, teacher, Buffer.from('# Tides 2'));
  await writeNotes(server, handout.id, amy, [note(on('b.md', work))]);
  expect((await seenBy(amy)).assignments).toMatchObject([{ path: 'b.md', title: 'Monday' }]);
  expect((await counts())[0]).toBe('2+0');
});

test('a copy for next year has the assignments, the handouts and the teachers’ notes, and nothing of the learners', async () => {
  await server.call(
    'POST',
    `${(await newClass()).route}/handouts?file=b.md`,
    teacher,
    Buffer.from('# Not this'),
  );
  const { route, layerId, assign } = await newClass();
  await server.call('POST', `${route}/teachers`, teacher, { username: 'colleague' });
  await server.call('PATCH', `${route}/members/${colleague.id}`, teacher, { name: 'Ms Diaz' });
  await server.call('PUT', `/api/layers/${layerId}/pin`, teacher, { archive: BOOK.name });
  const handout = await server.call('POST', `${route}/handouts?file=a.md`, teacher, Buffer.from('# Tides'));
  const tides = on('a.md', handout.archive.work);
  const { at } = await assign({ prompt: 'Why?', notesAsked: 2, due: '2031-09-08T08:00:00Z' });
  await assign({ ...tides, due: '2031-09-01T08:00:00Z' });
  await server.call('PUT', `${at}/hand-in`, amy);
  const bytes = Buffer.from('OggS and some sound');
  const audio = {
    hash: createHash('sha256').update(bytes).digest('hex'),
    mimeType: 'audio/ogg',
    seconds: 1,
    peaks: [],
  };
  const headers = { 'content-type': audio.mimeType };
  await server.request('PUT', `/api/layers/${layerId}/clips/${audio.hash}`, {
    as: teacher,
    body: bytes,
    headers,
  });
  const [asked] = await writeNotes(server, layerId, amy, [note(on('River'), { note: 'By Amy' })]);
  const [hint] = await writeNotes(server, layerId, teacher, [
    note(on('River'), { note: 'Hint', kind: 'voice', audio }),
    note(on('River'), { note: 'Binned', deleted: true }),
    replyTo(amy, asked, { note: 'To Amy' }),
  ]);
  await writeNotes(server, layerId, colleague, [replyTo(teacher, hint, { note: 'More' })]);
  await writeNotes(server, handout.id, teacher, [note(tides, { note: 'On the handout' })]);

  const copy = await server.call('POST', `${route}/copy`, teacher, {
    name: 'Next',
    firstDue: '2032-09-06T08:00:00Z',
  });
  const [book, own] = copy.layers;
  expect(copy).toMatchObject({ learnerCount: 0, teachers: ['teacher'], layers: [book, own] });
  expect(copy.assignments).toMatchObject([
    { prompt: 'Why?', notesAsked: 2, due: '2032-09-13T08:00:00.000Z', layerId: book.id },
    { ...on('a.md', own.work), due: '2032-09-06T08:00:00.000Z', layerId: own.id },
  ]);
  const notesIn = async ({ id }: any) => (await server.call('GET', `/api/notes?layer=${id}`, teacher)).items;
  const [first, reply, ...others] = await notesIn(book);
  expect(JSON.stringify(first)).toContain('Hint');
  expect([reply.target, reply.creator.name, others]).toEqual([first.id, 'Ms Diaz', []]);
  expect((await notesIn(own))[0].target.source).toBe(`zim://${own.work}/a.md`);
  expect(await server.call('GET', `/api/layers/${book.id}/clips/${audio.hash}`, teacher)).toBe(String(bytes));
  expect((await server.call('GET', `/api/layers/${book.id}/pin`, teacher)).archive).toBe(BOOK.name);
  await server.call('DELETE', `/api/layers/${handout.id}/handout`, teacher);
  const read = (as: TestUser) => server.request('GET', `/api/library/${own.work}/document/a.md`, { as });
  expect([(await read(teacher)).body, (await read(amy)).status]).toEqual([
    expect.stringContaining('Tides'),
    404,
  ]);
});

test('a copy that cannot be finished leaves nothing', async () => {
  const { route } = await newClass();
  const { id } = await server.call('POST', `${route}/handouts?file=a.md`, teacher, Buffer.from('# Full'));
  const setSize = (size: string) =>
    query(server.postgres.url, `UPDATE handout_files SET size = size ${size} WHERE handout_id = $1`, [id]);
  const held = async () => [
    await server.call('GET', '/api/layers', teacher),
    await server.call('GET', '/api/classes', teacher),
  ];
  const other = await newClass();
  await server.call('POST', `${other.route}/handouts?file=a.md`, teacher, Buffer.from('# More'));
  const before = await held();
  await setSize('+ 600000000');
  expect(await refusal('POST', `${other.route}/copy`, teacher, { name: 'Next' })).toMatch(
    /^413 This handout takes/,
  );
  await setSize('- 600000000');
  expect(await held()).toEqual(before);
});

describeWithSharedData('in a textbook', () => {
  test('a chapter is all its sections', async () => {
    const { work, archive, busyPage } = TEXTBOOK;
    const { layerId, assign } = await newClass(work);
    const { contents } = await server.call('GET', `/api/library/${archive}/book?path=${busyPage}`, teacher);
    const { path } = contents.find(({ title }: any) => title.startsWith('4: '));
    const sections = contents.filter(({ title }: any) => /^4\b/.test(title)).map((each: any) => each.path);
    const [chapter, page] = [await assign({ path }), await assign({ path, chapter: false })];
    expect(sections.length).toBeGreaterThan(5);
    expect([chapter.paths, page.paths]).toEqual([sections, [path]]);
    await writeNotes(
      server,
      layerId,
      amy,
      [busyPage, contents[0].path].map((each) => note(on(each, work))),
    );
    expect([(await chapter.counts())[0], (await page.counts())[0]]).toEqual(['1+0', '0+0']);
  });

  test('a range of a PDF counts its own pages, and an EPUB all its chapters', async () => {
    const { layerId, assign, seenBy } = await newClass(SHELF);
    const { work } = (await seenBy(amy)).layers[0];
    const { entries } = await server.call('GET', `/api/library/${SHELF}/shelf`, teacher);
    const files: string[] = entries.flatMap((entry: any) => entry.files.map(({ path }: any) => path));
    const [pdf, epub] = ['.pdf', '.epub'].map((ending) => files.find((path) => path.endsWith(ending))!);
    const range = await assign({ path: pdf, pages: { first: 10, last: 12 } });
    const [one, book] = [await assign({ path: `${pdf}/page/13` }), await assign({ path: epub })];
    const ids = await writeNotes(server, layerId, amy, [
      ...[12, 10, 9, 13].map((page) => note({ ...on(pdf, work), page })),
      note(on(`${epub}/one.xhtml`, work)),
    ]);
    await writeNotes(
      server,
      layerId,
      ben,
      [ids[0], ids[3]].map((id) => replyTo(amy, id, { target: on(pdf, work) })),
    );
    expect([await range.counts(), await one.counts(), await book.counts()]).toEqual([
      ['2+0', '0+1', '0+0'],
      ['1+0', '0+1', '0+0'],
      ['1+0', '0+0', '0+0'],
    ]);
    const { items } = await server.call('GET', `${range.at}/learners/${amy.id}/notes`, teacher);
    expect(items.map(({ id }: any) => id)).toEqual([ids[1], ids[0]]);
  });
});
