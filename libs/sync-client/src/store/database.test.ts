import 'fake-indexeddb/auto';
import { openDB } from 'idb';
import { DeviceDatabase, StorageVersionError } from './database';

const create = (database) => database.createObjectStore('words');
async function shout(_database, transaction) {
  for await (const cursor of transaction.objectStore('words')) await cursor.update(`${cursor.value}!`);
}

const version = (...migrations) => new DeviceDatabase<any>(expect.getState().currentTestName!, migrations);
const wordsIn = async (database) => (await database.open()).getAll('words');

async function firstVersion() {
  const first = version(create);
  await first.writeDurably(['words'], ({ store }) => Promise.all([store.put('bee', 1), store.put('ant', 2)]));
  return first;
}

test('a new device runs every migration, in order', async () => {
  const fill = (_database, transaction) => transaction.objectStore('words').put('bee', 1);
  expect(await wordsIn(version(create, fill, shout))).toEqual(['bee!']);
});

test('a migration keeps the data and runs once, even when two tabs start together', async () => {
  await (await firstVersion()).close();
  const tabs = [version(create, shout), version(create, shout)];
  expect(await Promise.all(tabs.map(wordsIn))).toEqual([
    ['bee!', 'ant!'],
    ['bee!', 'ant!'],
  ]);
  expect(await wordsIn(version(create, shout))).toEqual(['bee!', 'ant!']);
});

test.each([
  ['throws', () => Promise.reject(new Error('No room')), 'No room'],
  ['is cut off', (_database, transaction) => transaction.abort(), /abort/i],
])('a migration that %s changes nothing, and the next use runs it again', async (_how, fail, cause) => {
  await (await firstVersion()).close();
  let isFailing = true;
  const next = version(create, shout, (...given) => isFailing && fail(...given));
  await expect(next.open()).rejects.toThrow(cause);
  expect(await wordsIn(version(create))).toEqual(['bee', 'ant']);
  isFailing = false;
  expect(await wordsIn(next)).toEqual(['bee!', 'ant!']);
});

test('an old tab lets a new one migrate, and then says that it is too old and writes nothing', async () => {
  const old = await firstVersion();
  const next = version(create, shout);
  expect(await wordsIn(next)).toEqual(['bee!', 'ant!']);
  const writing = old.writeDurably(['words'], ({ store }) => store.put('wasp', 3));
  await expect(writing).rejects.toThrow(StorageVersionError);
  await expect(old.open()).rejects.toThrow('A newer version of Postil has used this device.');
  expect(await wordsIn(next)).toEqual(['bee!', 'ant!']);
});

test('a frozen old tab is named as the cause, and the migration runs once it has gone', async () => {
  const first = await firstVersion();
  await first.close();
  const frozen = await openDB(first.name, 1);
  const next = version(create, shout);
  await expect(next.open()).rejects.toThrow('An older version of Postil is open in another tab.');
  await expect(next.open()).rejects.toThrow(StorageVersionError);
  frozen.close();
  // Requests take turns, so this one ends after the one that was waiting.
  (await openDB(first.name)).close();
  expect(await wordsIn(next)).toEqual(['bee!', 'ant!']);
});

test('a write that fails halfway stores none of it', async () => {
  const database = await firstVersion();
  const writing = database.writeDurably(['words'], async ({ store }) => {
    await store.delete(1);
    throw new Error('Halfway');
  });
  await expect(writing).rejects.toThrow('Halfway');
  expect(await wordsIn(database)).toEqual(['bee', 'ant']);
});
