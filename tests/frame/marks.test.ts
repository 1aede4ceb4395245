import { join } from 'node:path';
import type { Mark } from '@postil/reader-frame';
import { article, BOOK_PAGES, temporaryFolder, writeArchive } from '../support/archives';
import { describeWithBrowser, PHONE } from '../support/browser';
import { eventually } from '../support/wait';
import { type Harness, type Reader, startHarness } from './harness';
import { boxOf, painted } from './harness/inspect';

const MIXED = article(
  'mixed',
  'Mixed',
  '<p>Three kinds follow here.</p><ul><li>Brook</li><li>Creek</li></ul><table><tr><td>Nile</td><td>Congo basin</td></tr></table>',
);

const mark = (id, exact, fields: Partial<Mark> = {}): Mark => ({
  id,
  kind: 'highlight',
  color: 'yellow',
  mine: true,
  quote: exact && { exact, prefix: '', suffix: '' },
  ...fields,
});

describeWithBrowser('selecting and painting', () => {
  const folder = temporaryFolder();
  let harness: Harness;
  let reader: Reader;
  const place = async (marks: Mark[], on = reader) => {
    await on.call('setMarks', marks);
    return on.take('onPlacements');
  };

  beforeAll(async () => {
    harness = await startHarness({
      book: await writeArchive(join(folder, 'book.zim'), [...BOOK_PAGES, MIXED]),
    });
    reader = await harness.newReader();
  });
  afterAll(() => harness.stop());

  test('a mouse selects across a paragraph, a list and a table', async () => {
    await reader.open('book', 'mixed');
    const [from, to] = [await boxOf(reader, 'follow'), await boxOf(reader, 'Congo')];
    await reader.inside.hover('h1');
    await reader.page.mouse.move(from.left + 1, from.top + 8);
    await reader.page.mouse.down();
    await reader.page.mouse.move(to.right - 1, to.top + 8, { steps: 4 });
    expect(await reader.events('onSelection')).toEqual([]);
    await reader.page.mouse.up();
    const { quote, input } = await reader.take('onSelection');
    expect([quote.exact, input]).toEqual(['follow here. Brook Creek Nile Congo', 'mouse']);
    await reader.call('clearSelection');
    await eventually(async () => expect((await reader.events('onSelection')).at(-1)).toBeNull());
  });

  test('a long press selects a word', async () => {
    const phone = await harness.newReader(PHONE);
    await phone.open('book', 'mixed');
    await phone.inside.tap('h1');
    const { left, top } = await boxOf(phone, 'kinds');
    const input = await phone.page.context().newCDPSession(phone.page);
    // Only the touch emulator turns a held touch into a long press.
    await input.send('Emulation.setEmitTouchEventsForMouse', { enabled: true });
    // The emulator swallows the press, so no answer to it ever comes.
    input
      .send('Input.dispatchMouseEvent', {
        type: 'mousePressed',
        button: 'left',
        buttons: 1,
        clickCount: 1,
        x: left + 10,
        y: top + 10,
      })
      .catch(() => {});
    expect(await phone.take('onSelection')).toMatchObject({ quote: { exact: 'kinds' }, input: 'touch' });
    await phone.page.close();
  });

  test('the keyboard selects, and other keys go to the app', async () => {
    await reader.open('book', 'mixed');
    await reader.call('startKeyboardSelection');
    await reader.inside.waitForFunction(() => document.hasFocus() && getSelection()!.rangeCount > 0);
    for (const key of ['ArrowDown', 'Home', 'Shift+End', 'Shift+ArrowDown', 'Shift+End'])
      await reader.page.keyboard.press(key);
    await eventually(async () =>
      expect((await reader.events('onSelection')).at(-1)).toMatchObject({
        quote: { exact: 'Three kinds follow here. Brook' },
        input: 'keyboard',
      }),
    );
    await reader.page.keyboard.press('h');
    await eventually(async () =>
      expect(await reader.events('onKey')).toEqual([{ key: 'h', ctrl: false, shift: false, alt: false }]),
    );
  });

  test('each kind has its look, and the article is left as it was', async () => {
    await reader.open('book', 'River');
    await reader.inside.waitForSelector('[data-postil-picture=shown]');
    const before = await reader.inside.innerHTML('body');
    const placements = await place([
      mark('long', 'a natural stream of fresh water'),
      mark('short', 'stream of fresh', { color: 'green' }),
      mark('theirs', 'half a continent', { color: 'pink', mine: false }),
      mark('voice', 'People have always settled', { kind: 'voice' }),
      mark('link', 'melting snow high in the hills', { kind: 'link', mine: false }),
      mark('page', undefined, { kind: 'page-note' }),
      mark('old', undefined, { color: 'blue', section: { id: 'Course' } }),
      mark('gone', 'Volcanoes erupt without any warning'),
    ]);
    expect(placements).toMatchObject({ long: 'River\nA river is '.length, page: 0, gone: null });
    expect(await painted(reader)).toEqual({
      'mark-yellow': ['a natural ', ' water'],
      'overlap-green': ['stream of fresh'],
      'mark-pink-faint': ['half a continent'],
      'solid-others': ['half a continent'],
      'wavy-mine': ['People have always settled'],
      'dotted-others': ['melting snow high in the hills'],
      'mark-blue': ['Course'],
    });
    expect(await reader.inside.innerHTML('body')).toBe(before);

    const { left, top } = await boxOf(reader, 'of fresh');
    await reader.page.mouse.click(left + 5, top + 8);
    expect(await reader.take('onMarkTap')).toEqual(['short', 'long']);
    await reader.page.mouse.click(20, top + 8);
    expect(await reader.take('onMarkTap')).toEqual([]);

    await reader.call('setActiveMark', 'long');
    expect(await place([mark('long', 'a natural stream of fresh water', { color: 'pink' })])).toEqual({
      long: placements.long,
    });
    expect(await painted(reader)).toEqual({
      'mark-pink': ['a natural stream of fresh water'],
      'activeMark-pink': ['a natural stream of fresh water'],
    });
  });

  test('a mark can be scrolled to, and a lost one has suggestions that can be selected', async () => {
    await reader.open('book', 'River');
    await reader.call('setMarks', [mark('far', 'On day 29 the gauge')]);
    await reader.call('scrollTo', { markId: 'far' });
    await eventually(async () => expect((await boxOf(reader, 'On day 29')).top).toBeLessThan(400));
    const [best] = await reader.call('suggest', {
      exact: 'begin as cold springs or as melting snow',
      prefix: '',
      suffix: '',
    });
    await reader.call('select', best);
    expect((await reader.take('onSelection')).quote.exact).toBe('begin as springs or as melting snow');
  });

  test('without CSS highlights, boxes lie over the words and follow them', async () => {
    const old = await harness.newReader(undefined, () => {
      delete (window as any).Highlight;
    });
    await old.open('book', 'River');
    await place([mark('one', 'People have always')], old);
    for (const fontSize of [18, 24]) {
      await old.call('setAppearance', { theme: 'dark', fontSize });
      await eventually(async () => {
        const box = await old.inside.$eval('.postil-mark-yellow', (box) =>
          box.getBoundingClientRect().toJSON(),
        );
        const words = await boxOf(old, 'People have always');
        expect(words.height).toBeGreaterThan(fontSize * 1.1);
        for (const side of ['left', 'top', 'width']) expect(box[side]).toBeCloseTo(words[side], 0);
      });
    }
    await old.page.close();
  });
});
