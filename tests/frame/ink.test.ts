import type { Mark } from '@postil/reader-frame';
import type { CDPSession } from 'playwright-core';
import { temporaryFolder, writeBook } from '../support/archives';
import { describeWithBrowser, DESKTOP, PHONE } from '../support/browser';
import { eventually } from '../support/wait';
import { type Harness, type Reader, startHarness } from './harness';
import { boxesOf, boxOf } from './harness/inspect';

type Point = { x: number; y: number };
const PEN = { tool: 'pen', color: 'pink' } as const;

const trace = (at: (t: number) => Point, steps = 16) =>
  Array.from({ length: steps + 1 }, (_, i) => at(i / steps));
const line = (x1, y1, x2, y2) => trace((t) => ({ x: x1 + (x2 - x1) * t, y: y1 + (y2 - y1) * t }), 8);
const ring = ({ left, top, width, height }) =>
  trace((t) => ({
    x: left + width / 2 + (width / 2 + 7) * Math.cos(t * 2 * Math.PI),
    y: top + height / 2 + (height / 2 + 4) * Math.sin(t * 2 * Math.PI),
  }));

const inkOn = (reader: Reader) =>
  reader.inside.$$eval('postil-layer g path', (paths) =>
    paths.map((path) => path.getBoundingClientRect().toJSON()),
  );

function expectAround(ink, words, slack) {
  for (const gap of [
    words.left - ink.left,
    ink.right - words.right,
    words.top - ink.top,
    ink.bottom - words.bottom,
  ]) {
    expect(gap).toBeGreaterThan(0);
    expect(gap).toBeLessThan(slack);
  }
}

describeWithBrowser('ink', () => {
  const folder = temporaryFolder();
  let harness: Harness;
  let desktop: Reader;
  let phone: Reader;
  const inputs = new Map<Reader, CDPSession>();

  async function stylus(reader: Reader, points: Point[]) {
    const send = (type, point, force) =>
      inputs.get(reader)!.send('Input.dispatchMouseEvent', {
        type,
        ...point,
        force,
        pointerType: 'pen',
        button: 'left',
        buttons: force ? 1 : 0,
        clickCount: 1,
      });
    for (const [i, point] of points.entries())
      await send(i ? 'mouseMoved' : 'mousePressed', point, 0.2 + (0.7 * i) / points.length);
    await send('mouseReleased', points.at(-1), 0);
  }

  async function fingers(...paths: Point[][]) {
    const send = (type, touchPoints) =>
      inputs.get(phone)!.send('Input.dispatchTouchEvent', { type, touchPoints });
    for (const i of paths[0]!.keys())
      await send(
        i ? 'touchMove' : 'touchStart',
        paths.map((path, id) => ({ ...path[i], id })),
      );
    await send('touchEnd', []);
  }

  async function takeUp(reader: Reader, tool) {
    await reader.call('setInkTool', tool);
    await reader.inside.waitForSelector(`[data-postil-drawing=${tool.tool}]`);
    // Input reaches a new frame only once it has been drawn.
    await reader.inside.hover('h1');
  }

  async function drawOnDesktop(points: Point[]): Promise<Mark> {
    await stylus(desktop, points);
    const [passage, stroke] = await desktop.take('onStroke');
    return {
      id: 'drawn',
      kind: 'drawing',
      color: 'pink',
      mine: true,
      archiveId: 'book',
      ...passage,
      strokes: [stroke],
    };
  }

  async function show(reader: Reader, ...marks: Mark[]) {
    await reader.call('setMarks', marks);
    await reader.take('onPlacements');
    return inkOn(reader);
  }

  beforeAll(async () => {
    harness = await startHarness({ book: await writeBook(folder) });
    [desktop, phone] = [await harness.newReader(DESKTOP), await harness.newReader(PHONE)];
    for (const reader of [desktop, phone])
      inputs.set(reader, await reader.page.context().newCDPSession(reader.page));
  });
  beforeEach(async () => {
    await phone.call('setAppearance', { theme: 'dark', fontSize: 18 });
    for (const reader of [desktop, phone]) await reader.open('book', 'River');
    await takeUp(desktop, PEN);
  });
  afterAll(() => harness.stop());

  test('a circle round a word on a desktop is round it on a phone, at any size and scroll', async () => {
    const mark = await drawOnDesktop(ring(await boxOf(desktop, 'downhill')));
    expect(mark.quote!.exact).toBe('downhill');
    const pressures = mark.strokes![0]!.points.filter((_, i) => i % 3 === 2);
    expect(pressures.at(-1)! - pressures[0]!).toBeGreaterThan(0.5);
    expectAround((await show(desktop, mark))[0], await boxOf(desktop, 'downhill'), 12);
    expect(await desktop.inside.getAttribute('postil-layer g path', 'd')).toMatch(/^M[\d. ]+(Q[\d. ]+)+Z$/);

    expectAround((await show(phone, mark))[0], await boxOf(phone, 'downhill'), 12);
    await phone.call('setAppearance', { theme: 'paper', fontSize: 28 });
    await phone.inside.evaluate('scrollTo(0, 60)');
    await eventually(async () => {
      const words = await boxOf(phone, 'downhill');
      expect(words.height).toBeGreaterThan(30);
      expectAround((await inkOn(phone))[0], words, 18);
    });
  });

  test('an underline follows its words onto two lines', async () => {
    const words = 'always settled beside rivers, because they';
    const { left, right, bottom } = await boxOf(desktop, words);
    const mark = await drawOnDesktop(line(left, bottom, right, bottom + 2));
    expect(mark.quote!.exact).toBe(words);
    const [ink, lines] = [await show(phone, mark), await boxesOf(phone, words)];
    expect([ink.length, lines.length]).toEqual([2, 2]);
    for (const i of [0, 1])
      for (const side of ['left', 'right', 'bottom'])
        expect(Math.abs(ink[i][side] - lines[i]![side])).toBeLessThan(8);
  });

  test('a stroke in the margin stays on screen, beside its paragraph', async () => {
    const paragraphOn = (reader: Reader) =>
      reader.inside.$eval('p + p', (p) => p.getBoundingClientRect().toJSON());
    const { right, top, bottom } = await paragraphOn(desktop);
    const mark = await drawOnDesktop(line(right + 120, top, right + 126, bottom));
    expect((await show(desktop, mark))[0].left).toBeGreaterThan(right + 110);
    const [[ink], paragraph] = [await show(phone, mark), await paragraphOn(phone)];
    expect(ink.left).toBeGreaterThan(paragraph.right - 3);
    expect(ink.right).toBeLessThanOrEqual(360);
    for (const side of ['top', 'bottom']) expect(Math.abs(ink[side] - paragraph[side])).toBeLessThan(10);
  });

  test('a stroke on a picture stays on the same part of it', async () => {
    const pictureOn = (reader: Reader) =>
      reader.inside.$eval('img', (image) => image.getBoundingClientRect().toJSON());
    const { left, top } = await pictureOn(desktop);
    const mark = await drawOnDesktop(ring({ left: left + 150, top: top + 30, width: 40, height: 40 }));
    await phone.call('setAppearance', { theme: 'dark', fontSize: 24 });
    const [[ink], picture] = [await show(phone, mark), await pictureOn(phone)];
    expect(Math.abs(ink.left + ink.width / 2 - picture.left - 170)).toBeLessThan(4);
    expect(Math.abs(ink.top + ink.height / 2 - picture.top - 50)).toBeLessThan(4);
  });

  describe('handwriting', () => {
    /** A row of letters like an N, each one stroke. `lift` moves single ones up or down. */
    const letters = (x: number, y: number, count: number, lift = (_at: number) => 0) =>
      Array.from({ length: count }, (_, at) =>
        [
          [0, 8],
          [2, -8],
          [10, 8],
          [12, -8],
        ].map(([across, down]) => ({ x: x + at * 16 + across, y: y + lift(at) + down })),
      );
    /** Each stroke's corner and width, as parts of the whole's width. */
    function shape(boxes) {
      const width = boxes.at(-1).right - boxes[0].left;
      return boxes.map((box) =>
        [box.left - boxes[0].left, box.top - boxes[0].top, box.width].map((px) => px / width),
      );
    }
    async function expectWhole(marks: Mark[], slack = 0.01) {
      const [drawn, moved] = [await show(desktop, ...marks), await show(phone, ...marks)];
      const differences = shape(moved).flatMap((parts, at) =>
        parts.map((part, i) => Math.abs(part - shape(drawn)[at][i])),
      );
      expect(moved).toHaveLength(drawn.length);
      expect(Math.max(...differences)).toBeLessThan(slack);
      expect([moved[0].left >= 0, moved.at(-1).right <= 360]).toEqual([true, true]);
      return drawn;
    }
    /** Words that are on one line on a desktop, and on two on a phone. */
    const overWords = () => boxOf(desktop, 'always settled beside rivers, because they');
    const inMargin = (side: 'left' | 'right') => async () => {
      const { left, right, top } = await desktop.inside.$eval('p + p', (p) =>
        p.getBoundingClientRect().toJSON(),
      );
      return { left: side === 'left' ? left - 130 : right + 30, top, bottom: top + 21 };
    };

    test.each([
      ['over words', overWords, 20],
      ['in the margin', inMargin('right'), 8],
    ])('%s is one drawing, which keeps its shape on a phone', async (_where, start, count) => {
      const { left, top } = await start();
      const marks = [];
      for (const letter of letters(left, top + 10, count, (at) => (at % 3) * 6))
        marks.push(await drawOnDesktop(letter));
      const strokes = marks.flatMap((mark) => mark.strokes);
      expect(strokes.map(({ continues }) => continues)).toEqual(strokes.map((_, at) => at > 0));
      const drawn = await expectWhole([{ ...marks[0], strokes }]);
      expect(Math.abs(drawn.at(-1).left - left - (count - 1) * 16)).toBeLessThan(3);
    });

    test('two words that are ringed one after the other each keep their ring', async () => {
      const marks = [];
      for (const id of ['settled', 'beside'])
        marks.push({ ...(await drawOnDesktop(ring(await boxOf(desktop, id)))), id });
      expect(marks.map(({ quote, strokes }) => [quote.exact, strokes[0].continues])).toEqual([
        ['settled', false],
        ['beside', false],
      ]);
    });

    test.each([
      ['over words', overWords, 20, () => 0, 0.01],
      ['between two lines', overWords, 12, (at) => (at % 4 === 2 ? 17 : 12), 0.03],
      ['in the margin', inMargin('left'), 6, (at) => (at % 2 ? 23 : 6), 0.02],
    ])(
      'of version 0.1.0 %s, a stroke to a word, holds together too',
      async (_where, start, count, lift, slack) => {
        const { left, top, bottom } = await start();
        const marks = [];
        for (const [turn, letter] of letters(left, (top + bottom) / 2, count, lift).entries()) {
          // A stroke elsewhere ends the drawing, so each gets a passage of its own.
          await drawOnDesktop(line(20, 700, 25, 705).slice(0, 2));
          const mark = await drawOnDesktop(letter);
          delete mark.strokes[0].continues;
          marks.push({ ...mark, id: `${turn}`, run: { id: '0', turn } });
        }
        expect(new Set(marks.map(({ position }) => position)).size).toBeGreaterThan(1);
        const drawn = await expectWhole(marks, slack);
        expect(Math.abs(drawn.at(-1).left - left - (count - 1) * 16)).toBeLessThan(3);
      },
    );
  });

  test("the eraser takes only the reader's own strokes", async () => {
    const words = await boxOf(desktop, 'downhill');
    const mark = await drawOnDesktop(ring(words));
    await desktop.call('setInkTool', { tool: 'eraser' });
    await show(desktop, mark, { ...mark, id: 'theirs', mine: false });
    await stylus(desktop, [
      { x: words.left + 30, y: words.top - 40 },
      { x: words.left + 30, y: words.bottom + 40 },
    ]);
    expect(await desktop.take('onErase')).toEqual([['drawn', 0]]);
  });

  test('one finger draws and two scroll, until a stylus comes; then one finger scrolls', async () => {
    const scrolled = () => phone.inside.evaluate<number>('scrollY');
    await takeUp(phone, { tool: 'marker', color: 'yellow' });
    await fingers(line(100, 500, 110, 300));
    expect((await phone.take('onStroke'))[1].tool).toBe('marker');
    expect(await scrolled()).toBe(0);
    await fingers(line(100, 500, 100, 300), line(200, 500, 200, 300));
    await eventually(async () => expect(await scrolled()).toBeGreaterThan(150));
    expect(await phone.events('onStroke')).toEqual([]);

    await phone.open('book', 'River');
    await takeUp(phone, PEN);
    await stylus(phone, line(100, 500, 110, 300));
    await phone.take('onStroke');
    expect(await scrolled()).toBe(0);

    await phone.open('book', 'River');
    await takeUp(phone, PEN);
    await fingers(line(100, 500, 100, 300));
    await eventually(async () => expect(await scrolled()).toBeGreaterThan(150));
    expect(await phone.events('onStroke')).toEqual([]);
  });
});
