import { join } from 'node:path';
import { BOOK_PAGES, temporaryFolder, writeArchive } from '../support/archives';
import { describeWithBrowser } from '../support/browser';
import { eventually } from '../support/wait';
import { type Harness, type Reader, startHarness } from './harness';
import { painted } from './harness/inspect';

const sheet = (path, content) => ({ path, mimeType: 'text/css', content });
const link = (path) => `<link rel="stylesheet" href="${path}">`;
const PAGES = [
  ...BOOK_PAGES,
  sheet('italic.css', 'p{font-style:italic}'),
  sheet('upright.css', 'p{font-style:normal}'),
  {
    path: 'busy',
    content: `<html lang="ar" dir="rtl" class="busy"><title>Busy</title>${link('italic.css')}<p>Marked words</p>
      <img src="images/river.png"><div style="height:5000px"></div>`,
  },
  {
    path: 'plain',
    content: '<p>Marked words</p><a href="River">River</a><div style="height:5000px"></div>',
  },
  { path: 'italic-last', content: `${link('upright.css')}${link('italic.css')}<p>Text</p>` },
  { path: 'upright-last', content: `${link('italic.css')}${link('upright.css')}<p>Text</p>` },
];

describeWithBrowser('a frame that is used again', () => {
  const folder = temporaryFolder();
  let harness: Harness;
  let reader: Reader;
  const fontStyle = () => reader.inside.$eval('p', (each) => getComputedStyle(each).fontStyle);

  /** Two frames take turns. */
  async function openInSameFrame(path: string) {
    const before = reader.inside;
    await reader.open('book', 'Delta');
    await reader.open('book', path);
    expect(reader.inside === before).toBe(true);
  }

  beforeAll(async () => {
    harness = await startHarness({ book: await writeArchive(join(folder, 'book.zim'), PAGES) });
  });
  beforeEach(async () => {
    reader = await harness.newReader();
  });
  afterEach(() => reader.page.close());
  afterAll(() => harness.stop());

  test('keeps nothing of its last page', async () => {
    await reader.open('book', 'busy');
    const quote = { exact: 'Marked', prefix: '', suffix: '' };
    await reader.call('setMarks', [{ id: 'a', kind: 'highlight', color: 'yellow', mine: true, quote }]);
    await eventually(async () => expect(Object.values(await painted(reader))).toEqual([['Marked']]));
    await reader.inside.waitForSelector('img[data-postil-picture=shown]');
    const picture = await reader.inside.$eval('img', ({ src }) => src);
    const loads = () =>
      reader.inside.evaluate(
        (src) => Object.assign(new Image(), { src }).decode().then(Boolean, String),
        picture,
      );
    await reader.inside.evaluate('getSelection().selectAllChildren(document.body); scrollTo(0, 900)');

    await openInSameFrame('plain');
    const state = await reader.inside.evaluate(() => {
      const { lang, dir, className, children } = document.documentElement;
      const selected = String(getSelection());
      return { lang, dir, className, scrollY, selected, title: document.title, parts: children.length };
    });
    expect(state).toEqual({
      lang: '',
      dir: 'ltr',
      className: '',
      scrollY: 0,
      selected: '',
      title: '',
      parts: 3,
    });
    expect(await painted(reader)).toEqual({});
    expect(await fontStyle()).toBe('normal');
    expect(await loads()).toMatch(/EncodingError/);
  });

  test('reports a key and a link once', async () => {
    await reader.open('book', 'plain');
    await openInSameFrame('plain');
    await reader.inside.click('a');
    await reader.page.keyboard.press('x');
    await reader.page.keyboard.press('y');
    await eventually(async () =>
      expect((await reader.events('onKey')).map(({ key }) => key)).toEqual(['x', 'y']),
    );
    expect(await reader.events('onNavigate')).toHaveLength(1);
  });

  test("has the sheets that it keeps in the new page's order", async () => {
    await reader.open('book', 'italic-last');
    await openInSameFrame('upright-last');
    expect(await fontStyle()).toBe('normal');
    await openInSameFrame('italic-last');
    expect(await fontStyle()).toBe('italic');
    await openInSameFrame('italic-last');
    expect(await fontStyle()).toBe('italic');
  });

  test('follows a change of theme that it missed', async () => {
    await reader.open('book', 'plain');
    const before = reader.inside;
    await reader.open('book', 'Delta');
    await reader.call('setAppearance', { theme: 'paper', fontSize: 22 });
    await reader.open('book', 'plain');
    const look = await before.$eval(
      'html',
      (root) => getComputedStyle(root).fontSize + root.dataset.postilScheme,
    );
    expect(look).toBe('22pxlight');
  });
});
