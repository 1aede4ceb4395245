import '../testing/browser';
import { enter, PAGE, WORK } from '../testing/samples';
import { runsOf } from './drawing-runs';
import { addStroke, eraseStrokes } from './ink-actions';
import { privateLayer } from './layers';
import { takeNext } from './undo';

const stroke = (x: number, continues?: boolean, length = 3): any => ({
  ...{ tool: 'pen', color: 'pink', width: 1, box: [1, 1], continues },
  points: Array(length).fill(x),
});

async function pen() {
  const profile = await enter();
  const layer = privateLayer(profile, WORK);
  let latest;
  return {
    profile,
    layer,
    draw: (...made) => made.map((each) => (latest = addStroke(profile, layer, PAGE, each, latest))),
    shown: () =>
      layer.written.flatMap(({ annotation }) =>
        annotation.deleted ? [] : [annotation.strokes.map(({ points }) => points[0])],
      ),
  };
}

test('strokes that go on from one another are one note, and are still erased and undone one at a time', async () => {
  const { profile, draw, shown } = await pen();
  const [word, , , dot] = draw(stroke(1, false), stroke(2, true), stroke(3, true), stroke(4, false));
  expect(shown()).toEqual([[1, 2, 3], [4]]);
  eraseStrokes(profile, [
    [word.key, 0],
    [dot.key, 0],
  ]);
  const states = [shown()];
  for (const way of [...Array(6).fill('undo'), 'redo', 'redo']) {
    takeNext(profile, way);
    states.push(shown());
  }
  expect(states).toEqual([
    [[2, 3]],
    [[2, 3], [4]],
    [[2, 3, 1], [4]],
    [[2, 3, 1]],
    [[2, 1]],
    [[1]],
    [],
    [[1]],
    [[1, 2]],
  ]);
});

test('a very long drawing goes on in another note of its run, as do the strokes of version 0.1.0', async () => {
  const { layer, draw, shown } = await pen();
  const add = (created: string, made) =>
    layer.own.add({ kind: 'drawing', target: PAGE, strokes: [made], created });
  for (const second of [10, 12, 15, 25]) add(`2020-01-01T00:00:${second}Z`, stroke(second));
  add('2020-01-01T00:00:26Z', stroke(26, false));
  draw(stroke(1, false, 9000), stroke(2, true), stroke(3, true));
  expect(shown().slice(-2)).toEqual([[1], [2, 3]]);
  expect([...runsOf([...layer.written]).values()].map(({ turn }) => turn)).toEqual([0, 1, 2, 0, 0, 0, 1]);
});
