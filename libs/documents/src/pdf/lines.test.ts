import { linesOf } from './lines';
import { piecesOf } from './pieces';

/** Items as pdf.js gives them for one line, set from left to right at 6 points a letter. A space is only a gap. */
function lineOf(...words: string[]) {
  let x = 0;
  const items = words.map((str) => {
    const dir = /[\p{sc=Arab}\p{sc=Hebr}]/u.test(str) ? 'rtl' : 'ltr';
    const item = {
      str,
      dir,
      transform: [12, 0, 0, 12, x, 700],
      width: 6 * str.length,
      height: 12,
      fontName: 'f',
      hasEOL: false,
    };
    x += item.width;
    return item;
  });
  return linesOf(piecesOf({ items, styles: {} }, [1, 0, 0, -1, 0, 792])).map(({ text }) => text);
}

test.each([
  ['ligatures', ['o', 'ﬃ', 'cial ', 'ﬁ', 'eld'], 'official field'],
  ["the ligatures of TeX's bitmap fonts", ['\x1crst e\x1bort'], 'first effort'],
  ['codes that are no letters', ['a\0 \ud800b'], 'a b'],
  ['radicals in place of ideographs, spread out', ['⽇ 本', ' ', 'PDF'], '日本 PDF'],
  ['Arabic set letter by letter, with a ligature', ['ﻡ', 'ﻼ', 'ﺳ'], 'سلام'],
  [
    'Latin words in a Hebrew line',
    ['.2019', ' ', 'משנת', ' ', 'Linux', ' ', 'kernel', ' ', 'ספר על'],
    'ספר על Linux kernel משנת 2019.',
  ],
  ['mirrored brackets', ['(', 'עולם', ')', ' ', 'שלום'], 'שלום (עולם)'],
  [
    'Hebrew words in an English line',
    ['They often say', ' ', 'עולם', ' ', 'שלום', ' ', 'there.'],
    'They often say שלום עולם there.',
  ],
])('a line is read with %s', (_, words, text) => expect(lineOf(...words)).toEqual([text]));
