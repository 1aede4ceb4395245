import { readFileSync } from 'node:fs';
import { Sidecar } from '@postil/annotations';
import { clipHash, importFile } from '@postil/sidecar-files';
import { openDB } from 'idb';
import { closeReplicas, Replica } from './replica';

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

afterEach(closeReplicas);

describe.each(RELEASES)('release %s', (release) => {
  const annotations = jsonOf(release, 'annotations');
  const { hash } = annotations.find(({ audio }) => audio).audio;

  test('device storage opens with its notes, audio, outbox and cursor', async () => {
    await layDown(`${release}:notes:ada`, jsonOf(release, 'storage'));
    const device = await Replica.open('http://127.0.0.1', { id: 'ada', username: 'ada', token: '' }, release);
    const { workspace } = device;
    expect(workspace.privateLayer(WORK).own.all()).toMatchObject(annotations);
    expect(workspace.unsentCount).toBe(annotations.length);
    expect(clipHash((await workspace.store.getClip(hash))!.bytes)).toBe(hash);
    const group = device.layer('group-1');
    expect([group.cursor, group.sidecar('teacher').all()[0].note]).toEqual(['cursor-1', 'Read this first']);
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
