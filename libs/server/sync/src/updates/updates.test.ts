import { splitUpdate } from '@postil/sync-protocol';
import fc from 'fast-check';
import * as Y from 'yjs';
import { history, notesOf, replicaOf } from '../testing/histories';
import { addRange, covers, normalized } from './clock-ranges';
import { holdsAll, logCoverage, stateVectorOf } from './coverage';
import { compactLog, loadSidecar, replicaCoverage } from './documents';
import { answerHandshake } from './handshake';
import { inspectUpdate } from './inspect-update';

const seeded = { seed: 3, numRuns: 200 };
const check = (...args: any[]) => fc.assert((fc.property as any)(...args), seeded);
const picks = fc.array(fc.boolean(), { minLength: 64, maxLength: 64 });
const some = (updates: Uint8Array[], chosen: boolean[]) => updates.filter((_, index) => chosen[index]);

test('ranges cover exactly what sets of clocks would', () => {
  const runs = fc.array(fc.tuple(fc.nat(1), fc.nat(20), fc.integer({ min: 1, max: 12 })), { maxLength: 8 });
  const asRanges = (list: number[][]) => {
    const ranges = new Map();
    for (const [client, start, length] of list) addRange(ranges, client, start, start + length);
    return normalized(ranges);
  };
  const asClocks = (list: number[][]) =>
    list.flatMap(([client, start, length]) => Array.from({ length }, (_, at) => `${client}:${start + at}`));
  check(runs, runs, (outer: number[][], inner: number[][]) => {
    const few = inner.slice(0, 2);
    expect(covers(asRanges(outer), asRanges(few))).toBe(
      asClocks(few).every((id) => asClocks(outer).includes(id)),
    );
  });
});

test('a handshake gives each side all that the other has, whatever gaps the log has', () => {
  check(history, picks, (updates: Uint8Array[], chosen: boolean[]) => {
    const log = some(updates, chosen);
    const held = updates.filter((update, index) => !chosen[index] || chosen[63 - index]);
    const device = replicaOf(held);
    const { coverage, missing } = answerHandshake(log, Y.decodeStateVector(Y.encodeStateVector(device)));
    const handedOver = Y.encodeStateAsUpdate(device, stateVectorOf(coverage));

    expect(notesOf([...held, ...missing])).toEqual(notesOf(updates));
    expect(notesOf([...log, handedOver])).toEqual(notesOf(updates));
  });
});

test("a reader's copy adds nothing, even when merging made deletions that no update names", () => {
  let implied = 0;
  check(history, (log: Uint8Array[]) => {
    const offered = inspectUpdate(Y.encodeStateAsUpdate(replicaOf(log), stateVectorOf(logCoverage(log))))!;
    if (!holdsAll(logCoverage(log), offered)) implied++;
    expect(holdsAll(replicaCoverage(log), offered)).toBe(true);
  });
  expect(implied).toBeGreaterThan(20);
});

test('compacting any part of a history, gaps and all, changes nothing that the whole says', () => {
  check(history, picks, (updates: Uint8Array[], chosen: boolean[]) => {
    const merged = compactLog(some(updates, chosen));
    const rest = updates.filter((_, index) => !chosen[index]);
    expect(inspectUpdate(merged)).toBeDefined();
    expect(notesOf([merged, ...rest])).toEqual(notesOf(updates));
    expect(notesOf([compactLog([merged, ...rest])])).toEqual(notesOf(updates));
  });
});

test('a log compacted in two goes is the state of the document that wrote it', () => {
  const doc = new Y.Doc();
  const log: Uint8Array[] = [];
  doc.on('update', (update) => log.push(update));
  for (let at = 0; at < 200; at++) doc.getMap('notes').set(`note ${at}`, new Y.Text(`é${at}`));
  expect(compactLog([compactLog(log.slice(0, 150)), ...log.slice(150)])).toEqual(Y.encodeStateAsUpdate(doc));
});

test('the pieces of an update add up to it', () => {
  let longest = 0;
  check(
    history,
    picks,
    fc.integer({ min: 1, max: 60 }),
    (updates: Uint8Array[], chosen: boolean[], size: number) => {
      const whole = Y.mergeUpdates([Uint8Array.of(0, 0), ...some(updates, chosen)]);
      const pieces = splitUpdate(whole, size);
      longest = Math.max(longest, pieces.length);
      expect(logCoverage(pieces)).toEqual(logCoverage([whole]));
      expect(notesOf([...pieces, ...updates.filter((_, index) => !chosen[index])])).toEqual(notesOf(updates));
    },
  );
  expect(longest).toBeGreaterThan(5);
});

test('every kind of content that Yjs writes is taken', () => {
  const doc = new Y.Doc();
  doc.getArray('list').push([1, null, { a: [2n] }, Uint8Array.of(1), new Y.Doc(), new Y.XmlElement('p')]);
  doc.getText('text').insert(0, 'bold', { bold: true });
  doc.getText('text').insertEmbed(1, { image: 'x' });
  doc.getArray('list').delete(0);
  expect(inspectUpdate(Y.encodeStateAsUpdate(doc))?.deleted.size).toBe(1);
  expect(inspectUpdate(Y.encodeStateAsUpdateV2(doc))).toBeUndefined();
});

test.each([
  ['no bytes', []],
  ['bytes past its end', [0, 0, 7]],
  ['a count with nothing behind it', [255, 255, 255, 255, 15]],
  ['text that follows its own future', [1, 1, 5, 0, 132, 5, 9, 1, 120, 0]],
  ['an empty run', [1, 1, 5, 0, 0, 0, 0]],
  ['an empty deletion', [0, 1, 5, 1, 0, 0]],
  ['clients out of order', [2, 1, 5, 0, 0, 1, 1, 6, 0, 0, 1, 0]],
])('an update with %s is refused', (_, bytes) => {
  expect(inspectUpdate(Uint8Array.from(bytes))).toBeUndefined();
});

test('fuzz: a damaged update that is taken never breaks a handshake, and compaction loses nothing by it', () => {
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(12)), { minLength: 1, maxLength: 2 });
  let taken = 0;
  fc.assert(
    fc.property(history, damage, (log, edits) => {
      const update = Y.mergeUpdates([Uint8Array.of(0, 0), ...log.slice(0, 5)]).slice();
      for (const [at, value] of edits) update[at % update.length] = value;
      if (!inspectUpdate(update)) return;
      taken++;
      const { missing } = answerHandshake([update, ...log], new Map());
      expect(holdsAll(logCoverage(missing), logCoverage(log))).toBe(true);
      loadSidecar([update, ...log]);
      let merged;
      try {
        merged = compactLog([update, ...log]);
      } catch {
        return;
      }
      expect(holdsAll(logCoverage([merged]), logCoverage(log))).toBe(true);
    }),
    { seed: 3, numRuns: 600 },
  );
  expect(taken).toBeGreaterThan(100);
});
