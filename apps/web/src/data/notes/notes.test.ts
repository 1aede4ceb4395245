import '../testing/browser';
import { Sidecar } from '@postil/annotations';
import { exportW3c } from '@postil/sidecar-files';
import { currentToast } from '../../ui/notify';
import { lastSeen } from '../archives/work-names';
import { draftsOf, setDraft } from '../session/drafts';
import type { Profile } from '../session/profile';
import { WRITABLE } from '../session/writable';
import { server } from '../testing/browser';
import { enter, eventually, groupDetails, leave, PAGE, receive, WORK } from '../testing/samples';
import {
  addAnnotation,
  addReply,
  addVoiceNote,
  changeAnnotation,
  copyToLayer,
  deleteForGood,
  finishPick,
  moveToBin,
  removeBookmarks,
} from './actions';
import { authorName, binnedEntries, readableEntries } from './entries';
import { authorSwitch, groupsOn, setSwitch, switchedOff, writeIn } from './layer-choices';
import { addGroup, privateLayer } from './layers';
import { importEntries } from './note-files';
import { notesOnPage, placesOn, toMarks } from './page-notes';
import { takeNext } from './undo';
import { hasUnsentReply, watchUnsentReplies } from './unsent-replies';

const PASSAGE = { ...PAGE, quote: { exact: 'sweet', prefix: 'It is ', suffix: '.' } };

let profile: Profile;
let me: string;
beforeEach(async () => {
  profile = await enter();
  me = profile.workspace.ownSidecar;
  profile.undo.enter('bees/Honey');
});

const write = (draft = {}, layer = privateLayer(profile, WORK), sidecar = me) =>
  addAnnotation(profile, layer, { kind: 'highlight', target: PASSAGE, ...draft }, sidecar);
const now = ({ layer, sidecar, annotation }) => layer.entry(sidecar, annotation.id)?.annotation;
const notesIn = (entries) => entries.map(({ annotation }) => annotation.note).sort();
const readable = () => notesIn(readableEntries(profile.workspace));
const join = (changes = {}) => addGroup(profile, groupDetails(changes));
const hiding = (...entries) => ({
  hidden: entries.map(({ sidecar, annotation }) => ({ sidecar, annotationId: annotation.id })),
});

describe('actions and undo', () => {
  test('changes are undone and redone one by one, and only on their own page', () => {
    const entry = write({ color: 'yellow' });
    changeAnnotation(profile, entry, { color: 'green' });
    changeAnnotation(profile, entry, { color: 'blue' });
    profile.undo.enter('bees/Wax');
    takeNext(profile, 'undo');
    expect([now(entry).color, currentToast.get()?.text]).toEqual(['blue', 'Nothing to undo on this page']);
    profile.undo.enter('bees/Honey');
    const colours = (['undo', 'undo', 'redo'] as const).map(
      (way) => (takeNext(profile, way), now(entry).color),
    );
    expect(colours).toEqual(['green', 'yellow', 'green']);
  });

  test('words never go to the bin unannounced, and the message’s button brings back that very note', () => {
    const [bare, written] = [write(), write({ note: 'Keep me' })];
    currentToast.set(undefined);
    moveToBin(profile, [bare], { quietly: true });
    expect(currentToast.get()).toBeUndefined();
    moveToBin(profile, [written], { quietly: true });
    const { action } = currentToast.get()!;
    write({ note: 'Later' });
    action!.run();
    expect([readable(), notesIn(binnedEntries(profile.workspace))]).toEqual([['Keep me', 'Later'], ['']]);
  });

  test('a note that was deleted for good is not brought back, by undo or by a restart', async () => {
    const entry = write({ note: 'Gone' });
    moveToBin(profile, [entry]);
    const { action } = currentToast.get()!;
    await deleteForGood(profile, binnedEntries(profile.workspace));
    action!.run();
    expect(currentToast.get()?.text).toMatch('has changed since');
    await leave(profile);
    expect((await enter(profile.account)).workspace.entries()).toEqual([]);
  });

  test('removing a bookmark keeps what was written on it', () => {
    const bookmarks = [write({ kind: 'bookmark' }), write({ kind: 'bookmark', note: 'Read again' })];
    removeBookmarks(profile, bookmarks);
    expect(readableEntries(profile.workspace).map(now)).toMatchObject([
      { kind: 'page-note', note: 'Read again' },
    ]);
  });

  test('a reattached note moves to the picked passage, and undo puts it back', () => {
    const entry = write();
    const passage = { ...PASSAGE, path: 'Wax' };
    finishPick(profile, { purpose: 'reattach', entry }, passage);
    expect(now(entry).reattached).toMatchObject(passage);
    takeNext(profile, 'undo');
    expect(now(entry).reattached).toBeFalsy();
  });

  test('a voice note that is copied to a group takes its recording along', async () => {
    const recording = {
      hash: 'a'.repeat(64),
      mimeType: 'audio/webm',
      seconds: 1,
      peaks: [],
      bytes: new Uint8Array(4),
    };
    const entry = addVoiceNote(profile, privateLayer(profile, WORK), PASSAGE, recording);
    await profile.workspace.stored();
    const group = join();
    await copyToLayer(profile, entry, group);
    expect(group.outbox.clips()).toMatchObject([{ clipHash: recording.hash, sidecar: me }]);
  });
});

describe('what a person sees', () => {
  test('a hidden note shows only to its author and to moderators, and is never marked in the text', () => {
    const group = join();
    const entries = [write({ note: 'Mine' }, group), write({ note: 'Ben’s' }, group, 'ben')];
    join(hiding(...entries));
    expect(readable()).toEqual(['Mine']);
    join({ ...hiding(...entries), role: 'moderator' });
    expect(readable()).toEqual(['Ben’s', 'Mine']);
    expect(
      toMarks(
        notesOnPage(readableEntries(profile.workspace), () => true),
        me,
      ),
    ).toEqual([]);
  });

  test('the bin has one’s own notes and the group’s, never another person’s', () => {
    const group = join();
    for (const sidecar of [me, 'commons', 'ben']) write({ note: sidecar, deleted: true }, group, sidecar);
    expect(notesIn(binnedEntries(profile.workspace))).toEqual(['commons', me]);
  });

  test('people who have left keep their names', () => {
    const group = join({ formerMembers: [{ id: 'cy', username: 'Cy' }] });
    const names = [me, 'ben', 'cy', 'commons', 'new'].map((sidecar) => authorName(group, sidecar, me));
    expect(names).toEqual(['You', 'Ben', 'Cy', 'Group note', 'A new member']);
  });

  test('choosing a group to write in switches it on, for this person alone', async () => {
    const { workspace } = profile;
    const group = join();
    for (const name of [group.key, authorSwitch(group, me), authorSwitch(group, 'ben')])
      setSwitch(workspace, name, false);
    writeIn(workspace, group);
    expect(switchedOff(workspace).get()).toEqual([authorSwitch(group, 'ben')]);
    expect([groupsOn(workspace, WORK).length, groupsOn(workspace, 'ants').length]).toEqual([1, 0]);
    expect(switchedOff((await enter()).workspace).get()).toEqual([]);
  });
});

describe('the notes of a page', () => {
  const on = (page, renamed = new Map()) =>
    notesOnPage(readableEntries(profile.workspace), placesOn(page, renamed, new Map()));

  test('replies follow their note in turn, and stay together on its passage once it is deleted', () => {
    const thread = write({ note: 'Why?' });
    for (const note of ['One', 'Two', 'Three']) addReply(profile, thread, on(PAGE)[0].replies, note);
    expect(on(PAGE).map(({ replies }) => replies.map((reply) => now(reply).note))).toEqual([
      ['One', 'Two', 'Three'],
    ]);
    moveToBin(profile, [thread]);
    const standing = () =>
      on(PAGE).map(({ entry, replies, place }) => [
        [entry, ...replies].map((each) => now(each).note),
        place.quote,
      ]);
    expect(standing()).toEqual([[['One', 'Two', 'Three'], PASSAGE.quote]]);
    thread.layer.purge(thread.sidecar, [thread.annotation.id]);
    expect(standing()).toEqual([[['One', 'Two', 'Three'], PASSAGE.quote]]);
  });

  test('a link shows at both of its ends', () => {
    const far = { ...PASSAGE, path: 'Wax' };
    const markId = finishPick(
      profile,
      { purpose: 'link', layer: privateLayer(profile, WORK), from: PASSAGE },
      far,
    );
    expect(on({ ...PAGE, archiveId: 'x' }).map(({ incoming }) => incoming)).toEqual([false]);
    expect(on(far).map((note) => [note.markId, note.incoming])).toEqual([[markId, true]]);
  });

  test.each([
    ['another edition’s form of its path', { path: 'A/Honey.html', archiveId: 'old' }, [], 1],
    ['a like path in this edition', { path: 'Honey.html', archiveId: 'new' }, [], 0],
    ['a page that was renamed to it', { path: 'Nectar', archiveId: 'old' }, [['Nectar', 'Honey']], 1],
    ['a page that now leads elsewhere', { path: 'A/Honey', archiveId: 'old' }, [['A/Honey', 'Wax']], 0],
    ['the same path in another work', { work: 'ants' }, [], 0],
  ])('a note on %s', (_where, place, renamed: any, count) => {
    write({ target: { ...PASSAGE, ...place } });
    expect(on({ ...PAGE, archiveId: 'new' }, new Map(renamed))).toHaveLength(count);
  });
});

test.each([
  ['is deleted', 'commons', (thread) => moveToBin(profile, [thread])],
  ['is hidden', 'commons', (thread) => join(hiding(thread))],
  ['is no longer given by the server', 'ben', () => receive(profile, join(), [{ id: 'his', gone: true }])],
  ['may no longer be answered', 'ben', () => join({ role: 'viewer' })],
])('a half-written reply becomes one private note when its thread %s', async (_what, sidecar, happen) => {
  await receive(profile, join(), [{ id: 'his' }]);
  const thread = sidecar === 'ben' ? { annotation: { id: 'his' } } : write({ note: 'Why?' }, join(), sidecar);
  const where = { layer: 'group', sidecar, id: thread.annotation.id, place: PASSAGE };
  setDraft(me, 'reply', { text: 'Because', thread: where });
  const stop = watchUnsentReplies(profile[WRITABLE].workspace);
  await Promise.all([profile.workspace.stored(), profile.workspace.others.read(['bees/Honey'])]);
  expect([hasUnsentReply(profile.workspace), privateLayer(profile, WORK).entries.size]).toEqual([true, 0]);
  happen(thread);
  await eventually(() => expect(draftsOf(me).get()).toEqual({}));
  stop();
  expect(privateLayer(profile, WORK).own.all()).toMatchObject([{ note: 'Because', target: PASSAGE }]);
});

describe('importing', () => {
  async function fileOf(...notes: [work: string, bytes: number][]) {
    const source = new Sidecar();
    for (const [work, bytes] of notes)
      source.add({ kind: 'page-note', target: { work, path: 'Page' }, note: 'x'.repeat(bytes) });
    const authored = source.all().map((annotation) => ({ sidecar: 'ben', annotation }));
    const { parts } = await exportW3c(authored, { label: 'Notes', getClip: async () => undefined });
    const bytes = await new Blob(parts).arrayBuffer();
    return { name: 'notes.json', size: bytes.byteLength, arrayBuffer: async () => bytes } as File;
  }
  beforeEach(() => {
    const limits = { messageBytes: 1e6, sidecarBytes: 1e6, accountBytes: 100_000 };
    server.routes['GET api/server'] = () => ({ limits });
  });

  test('each note goes to its own work, once', async () => {
    const file = await fileOf([WORK, 10], ['ants', 10]);
    expect(await importEntries(profile, file, undefined)).toEqual({ imported: 2, unchanged: 0, skipped: [] });
    expect(await importEntries(profile, file, undefined)).toEqual({ imported: 0, unchanged: 2, skipped: [] });
    expect(privateLayer(profile, 'ants').entries.size).toBe(1);
  });

  test.each([false, true])(
    'after a join, a note is updated and answered where it is (layer chosen: %s)',
    async (isChosen) => {
      const uri = 'zim://ants_old/Nest';
      const first = { id: 'first', uri, text: 'Early', updated: '2021-01-01T00:00:00Z' };
      const load = (rows, into?) =>
        importEntries(profile, new File([JSON.stringify(rows)], 'notes.json'), into);
      await load([first]);
      lastSeen.set({ archives: [], problems: [], joinedWorks: { ants_old: 'ants' } });
      const rows = [
        { ...first, text: 'Edited', updated: '2022-01-01T00:00:00Z' },
        { id: 'reply', uri, text: 'Answer', references: ['first'] },
        { id: 'new', uri, text: 'New' },
      ];
      const report = await load(rows, isChosen ? privateLayer(profile, 'ants') : undefined).finally(() =>
        lastSeen.set(null),
      );
      expect(report).toEqual({ imported: 3, unchanged: 0, skipped: [] });
      const notes = privateLayer(profile, 'ants_old').own.all();
      const [answer, edited] = ['Answer', 'Edited'].map((text) => notes.find(({ note }) => note === text)!);
      expect(answer.replyTo).toEqual({ sidecar: me, id: edited.id });
      expect(notesIn(privateLayer(profile, 'ants').written)).toEqual(['New']);
    },
  );

  test('notes that the account has no room for stay out, with no server too', async () => {
    write({ note: 'x'.repeat(70_000) }, privateLayer(profile, 'ants'));
    const file = await fileOf([WORK, 40_000]);
    await expect(importEntries(profile, file, undefined)).rejects.toThrow('is free for them');
    server.isDown = true;
    await expect(importEntries(profile, file, undefined)).rejects.toThrow('is free for them');
    expect(privateLayer(profile, WORK).entries.size).toBe(0);
    expect((await importEntries(profile, await fileOf([WORK, 20_000]), undefined)).imported).toBe(1);
  });

  test('the works of one file share the room, and the report says which notes stayed out', async () => {
    const report = await importEntries(profile, await fileOf([WORK, 60_000], ['ants', 60_000]), undefined);
    expect(report).toMatchObject({
      imported: 1,
      skipped: [{ reason: expect.stringContaining('is free for them') }],
    });
  });
});
