import { readFileSync } from 'node:fs';
import { jest } from '@jest/globals';
import { Sidecar } from '@postil/annotations';
import { clipHash, importFile } from '@postil/sidecar-files';
import { openDB } from 'idb';
import * as Y from 'yjs';
import { DeviceStore } from '../../libs/sync-client/src/store/device-store';
import { eventually } from '../support/wait';
import { closeReplicas, Replica, target } from './replica';

// What each release stored. These files are never written again: a new format adds a set of its own.
const RELEASES = ['0.1.0'];
const WORK = 'wikipedia_en_bees';

const bytesOf = (release: string, name: string) =>
  readFileSync(new URL(`released/${release}.${name}.json`, import.meta.url));
const jsonOf = (release: string, name: string) =>
  JSON.parse(bytesOf(release, name).toString(), (_key, value) =>
    value?.base64 ? Uint8Array.from(Buffer.from(value.base64, 'base64')) : value,
  );

async function layDown(name: string, { version, stores }) {
  const database = await openDB(name, version, {
    upgrade(database) {
      for (const { name, keyPath, autoIncrement, indexes, rows } of stores) {
        const store = database.createObjectStore(name, { keyPath, autoIncrement });
        for (const index of indexes) store.createIndex(index.name, index.keyPath);
        for (const row of rows) store.add(row);
      }
    },
  });
  database.close();
}

const ADA = { id: 'ada', username: 'ada', token: '' };
const othersNotes = async (device: Replica) =>
  (await device.rows('notes', ':others')).map(({ annotation }) => annotation.note);

afterEach(closeReplicas);

describe.each(RELEASES)('release %s', (release) => {
  const annotations = jsonOf(release, 'annotations');
  const { hash } = annotations.find(({ audio }) => audio).audio;

  test('device storage opens with its notes, audio, outbox and cursor', async () => {
    await layDown(`${release}:notes:ada`, jsonOf(release, 'storage'));
    const device = await Replica.open('http://127.0.0.1', ADA, release);
    const { workspace } = device;
    expect(workspace.privateLayer(WORK).own.all()).toMatchObject(annotations);
    expect(workspace.unsentCount).toBe(annotations.length);
    expect(clipHash((await workspace.store.getClip(hash))!.bytes)).toBe(hash);
    const group = device.layer('group-1');
    await workspace.converted;
    expect([group.cursor, await othersNotes(device)]).toEqual(['cursor-1', ['Read this first']]);
    expect((await device.rows('updates')).filter(({ sidecar }) => sidecar === 'teacher')).toEqual([]);
  });

  test('an upgrade that is cut off goes on at the next start, with the outbox whole', async () => {
    const storage = jsonOf(release, 'storage');
    await layDown(`cut-${release}:notes:ada`, storage);
    // As if the power went after the new copy was stored, and before the old one was deleted.
    const write = jest.spyOn(DeviceStore.prototype, 'write').mockRejectedValueOnce(new Error('Power cut'));
    const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
    const first = await Replica.open('http://127.0.0.1', ADA, `cut-${release}`);
    await first.workspace.converted;
    expect(write.mock.calls[0][0]).toMatchObject([{ type: 'drop-sidecar' }]);
    [write, warn].forEach((spy) => spy.mockRestore());

    const second = await first.reopen();
    await second.workspace.converted;
    expect(await othersNotes(second)).toEqual(['Read this first']);
    expect(second.workspace.others.progressOf({ key: 'group-1' }).authors).toEqual({ teacher: 1 });
    expect(await second.rows('outbox')).toEqual(
      storage.stores.find(({ name }) => name === 'outbox').rows.toSorted((a, b) => (a.id < b.id ? -1 : 1)),
    );
  });

  test('a tab of that release can stay open, and what it writes is kept', async () => {
    const name = `open-${release}:notes:ada`;
    await layDown(name, jsonOf(release, 'storage'));
    const oldTab = await openDB(name, 1);
    const device = await Replica.open('http://127.0.0.1', ADA, `open-${release}`);
    await device.workspace.converted;
    for (const sidecar of ['ada', 'classmate']) {
      const written = new Sidecar();
      written.add({ kind: 'page-note', target, note: `Late words of ${sidecar}` });
      await oldTab.add('updates', { layer: 'group-1', sidecar, update: Y.encodeStateAsUpdate(written.doc) });
    }
    oldTab.close();
    const next = await device.reopen();
    await next.workspace.converted;
    await eventually(() =>
      expect(next.notes()).toEqual(expect.arrayContaining(['Late words of ada', 'Late words of classmate'])),
    );
  });

  test('a sidecar file imports whole', async () => {
    const [into, clips] = [new Sidecar(), [] as string[]];
    const report = await importFile(bytesOf(release, 'sidecar'), {
      work: WORK,
      into,
      sidecar: 'ada',
      existing: [],
      saveClip: async ({ bytes }) => void clips.push(clipHash(bytes)),
    });
    expect(report).toEqual({ imported: annotations.length, unchanged: 0, skipped: [] });
    for (const { id, replyTo, ...fields } of annotations) {
      const imported = (from: string) => into.all().find((each) => each.imported!.id.endsWith(from))!;
      expect(imported(id)).toMatchObject(fields);
      expect(imported(id).replyTo?.id).toBe(replyTo && imported(replyTo.id).id);
    }
    expect(clips).toEqual([hash]);
  });
});
