import { randomBytes } from 'node:crypto';
import { LIMITS } from '../limits';
import { readOutline } from './outline';
import { openPdf } from './pdf-documents';
import { japaneseAt, linesAt, makePdf, type TestPdf, textAt } from './testing/make-pdf';

const sourceOf = (bytes: Buffer) => ({
  path: 'files/book.pdf',
  size: bytes.length,
  read: async (offset: number, length: number) => bytes.subarray(offset, offset + length),
});

async function textsOf(...pages: TestPdf['pages']) {
  const file = await openPdf(sourceOf(makePdf({ pages })));
  const texts = [];
  for (let page = 1; page <= file.pageCount; page++) texts.push((await file.text(page)).text);
  await file.close();
  return texts;
}

describe('the text of a page', () => {
  test('joins lines, and words that a line end broke', async () => {
    const lines = [
      'A well-known graph has an alpha-',
      'bet of colours, and one well-',
      'known rule: an n-',
      'bit word is state-of-',
      'the-art in Anglo-',
      'Saxon lands.',
    ];
    expect(await textsOf(linesAt(72, 700, lines) + textAt(72, 580, 'Next paragraph.'))).toEqual([
      'A well-known graph has an alphabet of colours, and one well-known rule: an n-bit word is state-of-the-art in Anglo-Saxon lands.\nNext paragraph.',
    ]);
  });

  test('puts an accent that TeX set apart on its letter', async () => {
    const content =
      'BT /Latin 12 Tf 72 700 Td [(un caf\xb4) 444 (e chez G\xa8) 444 (odel, `a` et \xb8) 416 (ca)] TJ ET';
    expect(await textsOf(content)).toEqual(['un café chez Gödel, `a` et ça']);
  });

  test('has words that were set twice for bold once', async () => {
    expect(await textsOf(textAt(72, 700, 'Bold') + textAt(72.3, 700, 'Bold'))).toEqual(['Bold']);
  });

  const column = (name: string) => [1, 2, 3, 4, 5].map((n) => `this is line ${n} of the ${name} column`);
  const inOrder = [...column('left'), ...column('right')].join(' ');

  test('reads columns one after the other, however they were set', async () => {
    const across = column('left').map(
      (left, i) => textAt(72, 700 - 15 * i, left) + textAt(320, 700 - 15 * i, column('right')[i]!),
    );
    expect(await textsOf(linesAt(72, 700, column('left')) + linesAt(320, 700, column('right')))).toEqual([
      inOrder,
    ]);
    expect(await textsOf(across.join(''))).toEqual([inOrder]);
  });

  test('reads a table by rows', async () => {
    const rows = [1, 2, 3, 4, 5].map(
      (n) => textAt(72, 700 - 15 * n, `item ${n}`) + textAt(320, 700 - 15 * n, `costs ${n}`),
    );
    expect((await textsOf(rows.join('')))[0]).toMatch(/^item 1 costs 1\sitem 2 costs 2/);
  });

  test('leaves out running heads and page numbers', async () => {
    const bodies = ['apples', 'pears', 'plums', 'figs'].map((fruit) => [
      `of ${fruit} there are many`,
      `and ${fruit} are sweet`,
    ]);
    const heads = [
      textAt(300, 40, '11'),
      textAt(72, 750, '12', 9) + textAt(400, 750, 'Chapter 1. Fruit', 9),
      textAt(72, 750, '1.2 Stones', 9) + textAt(520, 750, '13', 9),
      textAt(72, 750, '14', 9) + textAt(400, 750, 'Chapter 1. Fruit', 9),
    ];
    const pages = bodies.map(
      (body, i) => heads[i] + linesAt(72, 700, body) + textAt(72, 60, 'Free to copy', 9),
    );
    expect(await textsOf(...pages)).toEqual(bodies.map((body) => body.join(' ')));
  });

  test('keeps a title that slides share, numbered exercises and footnotes', async () => {
    const slides = ['one', 'two'].map(
      (word) => textAt(72, 740, 'Graphs', 24) + textAt(72, 600, `There is much to say of ${word}`),
    );
    expect((await textsOf(...slides))[1]).toBe('Graphs\nThere is much to say of two');
    const sheets = ['Add them.', 'Now halve it.'].map(
      (task, i) =>
        textAt(72, 740, `${i + 4}. ${task}`) +
        textAt(72, 500, 'Work here.') +
        textAt(72, 60, `${i + 1} See ${task}`, 9),
    );
    expect((await textsOf(...sheets))[1]).toBe('5. Now halve it.\nWork here.\n2 See Now halve it.');
  });

  test('has Japanese through cMaps, across and down, with no space at a line end', async () => {
    const across = japaneseAt(72, 700, '日本語の文章を') + japaneseAt(72, 685, '読みます。');
    const down = japaneseAt(500, 700, '縦に書いた', 'Down') + japaneseAt(485, 700, '文章です', 'Down');
    expect(await textsOf(across, down)).toEqual(['日本語の文章を読みます。', '縦に書いた文章です']);
  });

  test('is placed as a turned page is shown', async () => {
    const content = 'BT /Latin 10 Tf 0 1 -1 0 100 50 Tm (Landscape) Tj ET';
    const file = await openPdf(sourceOf(makePdf({ pages: [{ content, entries: '/Rotate 90' }] })));
    expect((await file.text(1)).runs).toMatchObject([
      { x: 50, y: 100, angle: 0, size: 10, start: 0, end: 9 },
    ]);
    await file.close();
  });

  test('is empty on a scan and on a damaged page, which spoil no other', async () => {
    const damaged = { content: '', entries: '/Contents 999 0 R' };
    expect(await textsOf('0 0 99 99 re f', damaged, textAt(72, 400, 'Whole'))).toEqual(['', '', 'Whole']);
  });
});

describe('a file', () => {
  test('gives its title, author and outline', async () => {
    const outline = [
      { title: 'Début', page: 1 },
      { title: 'End', page: 2, top: 300 },
    ];
    const file = await openPdf(
      sourceOf(makePdf({ pages: ['', ''], title: 'Théorie', author: 'A. Teacher', outline })),
    );
    expect(await file.info()).toEqual({ title: 'Théorie', author: 'A. Teacher' });
    expect(await readOutline(file)).toMatchObject([
      { title: 'Début', level: 1, page: 1 },
      { title: 'End', level: 1, page: 2, y: 300 },
    ]);
    await file.close();
  });

  test('stays readable to its end while a shorter one is open', async () => {
    const long = await openPdf(sourceOf(makePdf({ pages: ['', '', '', textAt(72, 400, 'Last')] })));
    const short = await openPdf(sourceOf(makePdf({ pages: [''] })));
    expect((await long.text(4)).text).toBe('Last');
    await Promise.all([long.close(), short.close()]);
  });

  const padded = () =>
    makePdf({
      pages: Array.from(
        { length: 12 },
        (_, i) => `${textAt(72, 400, `Sheet ${i + 1}`)}% ${randomBytes(i === 3 ? 2e6 : 1e5).toString('hex')}`,
      ),
    });

  test('is read by ranges, and a failed read is no damage and no hang', async () => {
    const source = sourceOf(padded());
    let [bytesRead, isOffline] = [0, false];
    const file = await openPdf({
      ...source,
      read(offset, length) {
        bytesRead += length;
        return isOffline ? Promise.reject(new Error('offline')) : source.read(offset, length);
      },
    });
    expect((await file.text(10)).text).toBe('Sheet 10');
    expect(bytesRead).toBeLessThan(source.size / 2);
    isOffline = true;
    await expect(file.text(4)).rejects.toThrow('offline');
    await file.close();
  });

  test.each([
    ['empty', Buffer.alloc(0), 'damaged', 'book.pdf is damaged, or is not a PDF.'],
    ['a web page', Buffer.from('<html>Not found'), 'damaged', 'book.pdf is damaged, or is not a PDF.'],
    ['cut short', makePdf({ pages: [''] }).subarray(0, 60), 'damaged', 'book.pdf is damaged'],
    ['locked', makePdf({ pages: [''], locked: true }), 'password', 'book.pdf needs a password'],
    ['too long', makePdf({ pages: Array(LIMITS.pdfPages + 1).fill('') }), 'too-large', 'it has 5001 pages'],
  ])('that is %s is refused', async (_, bytes, fault, words) => {
    await expect(openPdf(sourceOf(bytes))).rejects.toMatchObject({
      fault,
      message: expect.stringContaining(words),
    });
  });

  test('that is too large is refused unread', async () => {
    const source = {
      path: 'huge.pdf',
      size: LIMITS.fileBytes + 1,
      read: () => Promise.reject(new Error('read')),
    };
    await expect(openPdf(source)).rejects.toMatchObject({ fault: 'too-large' });
  });
});
