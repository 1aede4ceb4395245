import fc from 'fast-check';
import * as Y from 'yjs';

const DEVICES = 3;
const device = fc.nat(DEVICES - 1);
const key = fc.constantFrom('a', 'b', 'c');

const step = fc.oneof(
  fc.record({ device, add: key }),
  fc.record({ device, purge: key }),
  {
    weight: 3,
    arbitrary: fc.record({ device, type: key, at: fc.nat(), text: fc.constantFrom('x', 'yz', 'ж中') }),
  },
  fc.record({ device, cut: key, at: fc.nat() }),
  { weight: 2, arbitrary: fc.record({ device, hear: device }) },
);

/** The updates of a few devices that edit one sidecar and now and then hear from each other, in any order. */
export const history: fc.Arbitrary<Uint8Array[]> = fc
  .array(step, { minLength: 1, maxLength: 60, size: 'max' })
  .map((steps) => {
    const updates: Uint8Array[] = [];
    const docs = Array.from({ length: DEVICES }, (_, index) => {
      const doc = new Y.Doc();
      doc.clientID = index + 1;
      doc.on('update', (update, origin) => origin !== 'heard' && updates.push(update));
      return doc;
    });
    for (const { device, add, purge, type, cut, at, text, hear } of steps as any[]) {
      const notes = docs[device].getMap<Y.Text>('notes');
      const note = notes.get(type ?? cut);
      if (add) notes.set(add, new Y.Text('new note'));
      else if (purge) notes.delete(purge);
      else if (type) note?.insert(at % (note.length + 1), text);
      else if (cut && note?.length) note.delete(at % note.length, 1);
      else if (hear !== undefined) Y.applyUpdate(docs[device], Y.encodeStateAsUpdate(docs[hear]), 'heard');
    }
    return updates;
  })
  .chain((updates) => fc.shuffledSubarray(updates, { minLength: updates.length }));

export function replicaOf(updates: Uint8Array[]) {
  const doc = new Y.Doc();
  for (const update of updates) Y.applyUpdate(doc, update);
  return doc;
}

export const notesOf = (updates: Uint8Array[]) => replicaOf(updates).getMap('notes').toJSON();
