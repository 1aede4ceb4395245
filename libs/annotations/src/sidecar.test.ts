import * as Y from 'yjs';
import { Sidecar } from './sidecar';

const target = { work: 'book', path: 'Page', quote: { exact: 'word', prefix: 'a ', suffix: ' here' } };

function merge(a: Sidecar, b: Sidecar) {
  Y.applyUpdate(a.doc, Y.encodeStateAsUpdate(b.doc));
  Y.applyUpdate(b.doc, Y.encodeStateAsUpdate(a.doc));
}

function twoDevices() {
  const [phone, desktop] = [new Sidecar(), new Sidecar()];
  const id = phone.add({ kind: 'highlight', target, note: 'middle', tags: ['old'] });
  merge(phone, desktop);
  return { phone, desktop, id };
}

test('edits to one note and its tags on two devices all survive', () => {
  const { phone, desktop, id } = twoDevices();
  phone.change(id, { note: 'start middle', tags: ['old', 'exam'] });
  desktop.change(id, { note: 'middle end', tags: ['quote'], color: 'blue' });
  merge(phone, desktop);
  expect(phone.get(id)).toMatchObject({ note: 'start middle end', tags: ['exam', 'quote'], color: 'blue' });
  expect(desktop.all()).toEqual(phone.all());
});

test('an edit made while another device deleted can be had back from the bin', () => {
  const { phone, desktop, id } = twoDevices();
  phone.change(id, { deleted: true });
  desktop.change(id, { note: 'middle, and more' });
  merge(phone, desktop);
  expect(phone.get(id)).toMatchObject({ deleted: true, note: 'middle, and more' });
});

test('reattaching keeps the first anchor', () => {
  const { phone, id } = twoDevices();
  phone.change(id, { reattached: { ...target, path: 'Other' } });
  expect(phone.get(id)).toMatchObject({ target, reattached: { path: 'Other' } });
});

test('what is not an annotation is passed over, and a bad field reads as absent', () => {
  const sidecar = new Sidecar();
  const entries = sidecar.doc.getMap('annotations');
  entries.set('number', 7);
  entries.set('empty', new Y.Map());
  entries.set(
    'odd',
    new Y.Map(Object.entries({ kind: 'highlight', target, color: 3, note: {}, strokes: 'x' })),
  );
  expect(sidecar.all()).toEqual([
    {
      id: 'odd',
      kind: 'highlight',
      target,
      color: 'yellow',
      note: '',
      tags: [],
      deleted: false,
      created: '',
      modified: '',
    },
  ]);
});

test('observers hear which annotation a keystroke touched', () => {
  const { phone, id } = twoDevices();
  const heard: string[][] = [];
  phone.observe((ids) => heard.push([...ids]));
  phone.noteText(id)!.insert(0, 'x');
  phone.purge(id);
  expect(heard).toEqual([[id], [id]]);
});
