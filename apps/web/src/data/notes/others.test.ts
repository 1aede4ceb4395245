import '../testing/browser';
import { eraseProfile } from '../session/erase-profile';
import type { Profile } from '../session/profile';
import { server } from '../testing/browser';
import { enter, eventually, groupDetails, PAGE, receive, WORK } from '../testing/samples';
import { addAnnotation, changeAnnotation } from './actions';
import { LayerCounts } from './layer-counts';
import { addGroup, forgetGroup } from './layers';
import { NoteQuery } from './note-query';

let profile: Profile;
let group;
const stops: (() => void)[] = [];
beforeEach(async () => {
  profile = await enter();
  group = addGroup(profile, groupDetails());
});
afterEach(() => stops.splice(0).forEach((stop) => stop()));

const on = (path: string, position = 0) => ({ work: WORK, path, position });
const write = (draft) => addAnnotation(profile, group, { kind: 'page-note', target: PAGE, ...draft });
const inMemory = () => profile.workspace.entries().map(({ annotation }) => annotation.note);

function ask(views, window) {
  const query = new NoteQuery<string>(profile.workspace, { views });
  stops.push(query.start());
  query.show(window);
  const gives = (notes: string[], counts: object) =>
    eventually(() => {
      const answer = query.answer.get();
      expect([answer.isDone, answer.notes.map(({ entry }) => entry.annotation.note), answer.counts]).toEqual([
        true,
        notes,
        counts,
      ]);
    });
  return { query, gives };
}

test('only the notes of held pages are in memory', async () => {
  await receive(profile, group, [{ note: 'here' }, { note: 'there', target: on('Wax') }]);
  expect(inMemory()).toEqual([]);
  const release = profile.workspace.others.hold(['bees/Honey']);
  await profile.workspace.others.loaded();
  expect(inMemory()).toEqual(['here']);
  release();
  await profile.workspace.others.loaded();
  expect(inMemory()).toEqual([]);
});

test('a query lists a part in reading order, counts all, and follows everyone’s changes', async () => {
  const numbered = Array.from({ length: 450 }, (_, at) => ({
    id: `n${at}`,
    note: `${at}`,
    target: on(`Page ${at % 9}`, at),
  }));
  await receive(profile, group, numbered);
  const views = { all: () => true, sevens: ({ annotation }) => annotation.note.includes('77') };
  const { query, gives } = ask(views, { view: 'all', limit: 3 });
  await gives(['0', '9', '18'], { all: 450, sevens: 4 });

  const mine = write({ note: 'my 77', target: on('Page 0', 5) });
  await receive(profile, group, [
    { id: 'n0', gone: true },
    { note: 'first', target: on('Abc') },
  ]);
  await gives(['first', 'my 77', '9'], { all: 451, sevens: 5 });
  query.show({ view: 'sevens', limit: 4 });
  await gives(['my 77', '77', '177', '277'], { all: 451, sevens: 5 });
  changeAnnotation(profile, mine, { deleted: true });
  await gives(['77', '177', '277', '377'], { all: 450, sevens: 4 });
  expect(await query.all('all')).toHaveLength(450);
  expect(inMemory()).toEqual(['my 77']);
});

test('a reply is listed where its thread has moved to, whoever wrote either', async () => {
  const mine = write({ note: 'mine', target: on('B') });
  const replyTo = { sidecar: mine.sidecar, id: mine.annotation.id };
  write({
    kind: 'reply',
    note: 'my reply',
    target: on('A'),
    replyTo: { sidecar: 'ben', id: 'his' },
    turn: 0,
  });
  await receive(profile, group, [
    { id: 'his', note: 'his', target: on('A') },
    { id: 'reply', kind: 'reply', note: 'his reply', target: on('B'), replyTo, turn: 0 },
  ]);
  const { gives } = ask({ all: () => true }, { view: 'all', limit: 9 });
  await gives(['his', 'my reply', 'mine', 'his reply'], { all: 4 });
  await receive(profile, group, [{ id: 'his', note: 'his', target: on('A'), reattached: on('C') }]);
  await gives(['mine', 'his reply', 'his', 'my reply'], { all: 4 });
  changeAnnotation(profile, mine, { reattached: on('D') });
  await gives(['his', 'my reply', 'mine', 'his reply'], { all: 4 });
  changeAnnotation(profile, mine, { reattached: on('0') });
  await gives(['mine', 'his reply', 'his', 'my reply'], { all: 4 });
  await receive(profile, group, [
    { id: 'reply', kind: 'reply', note: 'edited', target: on('B'), replyTo, turn: 0 },
  ]);
  await gives(['mine', 'edited', 'his', 'my reply'], { all: 4 });
  changeAnnotation(profile, mine, { deleted: true });
  await gives(['edited', 'his', 'my reply'], { all: 3 });
});

test('a note that is being edited stays in the list when it stops matching', async () => {
  const { key, annotation, sidecar } = write({ note: 'wax' });
  const { gives } = ask(
    { wax: (entry) => entry.annotation.note === 'wax' },
    { view: 'wax', limit: 9, pinned: new Set([key]) },
  );
  await gives(['wax'], { wax: 1 });
  group.sidecar(sidecar).change(annotation.id, { note: 'w' });
  await gives(['w'], { wax: 0 });
});

describe('a layer’s counts', () => {
  function count() {
    const counts = new LayerCounts(profile, group);
    stops.push(counts.start());
    return (people: object, isPartial = false) =>
      eventually(() =>
        expect([Object.fromEntries(counts.people), counts.isPartial]).toEqual([people, isPartial]),
      );
  }

  test('follow each change, and count a note that was imported twice once', async () => {
    const copy = { note: 'copy', imported: { id: 'urn:one' }, target: on('Wax') };
    await receive(profile, group, [{ id: 'a' }, {}, copy, copy, { sidecar: 'cy' }]);
    const gives = count();
    await gives({ ben: { notes: 3, pages: 2 }, cy: { notes: 1, pages: 1 } });
    const { sidecar } = write({});
    await receive(profile, group, [{ id: 'a', gone: true }]);
    await gives({
      ben: { notes: 2, pages: 2 },
      cy: { notes: 1, pages: 1 },
      [sidecar]: { notes: 1, pages: 1 },
    });
  });

  test('are the server’s while the device holds only a part, and say so if it cannot be asked', async () => {
    await receive(profile, group, [{}], false);
    await count()({ ben: { notes: 1, pages: 1 } }, true);
    const items = [{ authors: { ben: 70 }, hasCopies: false, sample: { target: PAGE } }];
    server.routes['GET api/layers/group/index/counts'] = () => ({ items });
    await count()({ ben: { notes: 70, pages: 1 } });
  });
});

test.each([
  ['forgetting the group', () => forgetGroup(profile, group)],
  ['erasing the person', () => eraseProfile(profile)],
])('%s takes the others’ notes off the disk', async (_what, act) => {
  await receive(profile, group, [{ note: 'Ben’s' }]);
  expect(await profile.workspace.others.sizeBytes()).toBeGreaterThan(0);
  await act();
  addGroup(profile, groupDetails({ id: 'another' }));
  await eventually(async () => expect(await profile.workspace.others.sizeBytes()).toBe(0));
  expect(await profile.workspace.others.counts(group)).toEqual([]);
});
