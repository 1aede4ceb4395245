import 'fake-indexeddb/auto';
import { type Entry, Workspace } from '@postil/sync-client';
import { type Fields, UndoStack } from './undo-stack';

let workspace: Workspace;
beforeEach(async () => void (workspace = await Workspace.open('me', expect.getState().currentTestName)));
afterEach(() => workspace.close());

/** A note as it is after a step, which the stack has recorded. */
function after(before: Fields, change: Fields) {
  const layer = workspace.privateLayer('work');
  const id = layer.own.add({ kind: 'highlight', target: { work: 'work', path: 'Page' } });
  layer.own.change(id, change);
  const step = { entries: [layer.entry('me', id) as Entry], before, after: change };
  const stack = new UndoStack();
  stack.enter('Page');
  stack.record(step);
  return {
    stack,
    step,
    now: () => layer.own.get(id)!,
    elsewhere: (next: Fields) => layer.own.change(id, next),
  };
}

test('undoing a tag spares one that another device added since', () => {
  const { stack, step, now, elsewhere } = after({ tags: [] }, { tags: ['mine'] });
  elsewhere({ tags: ['mine', 'theirs'] });
  stack.take('undo', step);
  expect(now().tags).toEqual(['theirs']);
  stack.take('redo', step);
  expect(now().tags).toEqual(['mine', 'theirs']);
});

test.each<Fields>([{ color: 'pink' }, { deleted: true }])('a colour is not undone after %j', (since) => {
  const { stack, step, now, elsewhere } = after({ color: 'yellow' }, { color: 'blue' });
  elsewhere(since);
  expect(stack.take('undo', step)).toBeUndefined();
  expect(now().color).toBe(since.color ?? 'blue');
  expect([stack.next('undo'), stack.next('redo')]).toEqual([undefined, undefined]);
});

test('a step is on offer only in its own article, and only to the tools that ask for its kind', () => {
  const { stack, step } = after({ deleted: true }, { deleted: false });
  expect(stack.next('undo', ({ entries }) => entries[0].annotation.kind === 'drawing')).toBeUndefined();
  stack.enter('Another page');
  expect(stack.next('undo')).toBeUndefined();
  stack.enter('Page');
  expect(stack.next('undo')).toBe(step);
});
