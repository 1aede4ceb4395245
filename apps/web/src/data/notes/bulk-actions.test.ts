import '../testing/browser';
import { currentToast } from '../../ui/notify';
import { enter, PAGE, WORK } from '../testing/samples';
import { addAnnotation, finishPick } from './actions';
import { recolor, setBinned, setTags } from './bulk-actions';
import { privateLayer } from './layers';

async function withNotes(...drafts: object[]) {
  const profile = await enter();
  const layer = privateLayer(profile, WORK);
  const entries = drafts.map((draft) =>
    addAnnotation(profile, layer, { kind: 'highlight', target: PAGE, ...draft }),
  );
  const now = (field: string) =>
    entries.map(({ annotation }) => (layer.own.get(annotation.id) as any)[field]);
  return { profile, layer, entries, now };
}

const undo = () => currentToast.get()!.action!.run();

test('undoing a colour gives each note its own back, and all go in one update', async () => {
  const { profile, layer, entries, now } = await withNotes(
    { color: 'pink' },
    { color: 'green' },
    { color: 'blue' },
  );
  const waiting = layer.outbox.size;
  recolor(profile, entries, 'blue');
  expect([now('color'), layer.outbox.size - waiting]).toEqual([['blue', 'blue', 'blue'], 1]);
  expect(currentToast.get()!.text).toBe('Colour changed on 2 notes');
  undo();
  expect(now('color')).toEqual(['pink', 'green', 'blue']);
});

test.each([
  [
    true,
    [
      ['a', 'b', 'c'],
      ['a', 'b'],
      ['a', 'b'],
    ],
  ],
  [false, [['c'], [], []]],
])('undoing tags (added: %s) leaves each note those that it had', async (isOn, after) => {
  const tags = [['a', 'c'], [], ['a', 'b']];
  const { profile, entries, now } = await withNotes(...tags.map((tags) => ({ tags })));
  setTags(profile, entries, ['a', 'b'], isOn);
  expect(now('tags')).toEqual(after);
  undo();
  expect(now('tags')).toEqual(tags);
});

test('undoing a deletion leaves in the bin what was there already', async () => {
  const { profile, entries, now } = await withNotes({}, { deleted: true });
  setBinned(profile, entries, true);
  undo();
  expect(now('deleted')).toEqual([false, true]);
  setBinned(profile, [entries[1]], true);
  expect(currentToast.get()).toEqual({ text: 'No note was changed.' });
});

test('the far end of a link moves alone, and back', async () => {
  const [lost, found] = ['Hive', 'Nest'].map((path) => ({ work: WORK, path }));
  const { profile, entries, now } = await withNotes({ kind: 'link', linkTo: lost });
  const markId = finishPick(profile, { purpose: 'reattach', entry: entries[0], farEnd: true }, found);
  expect([markId, now('linkTo'), now('reattached')]).toEqual([`${entries[0].key}/to`, [found], [undefined]]);
  profile.undo.take('undo', profile.undo.latest!);
  expect(now('linkTo')).toEqual([lost]);
});
