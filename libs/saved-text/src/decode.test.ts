import { decodeAnyCodePage } from './decode-code-page';
import { decodeText } from './decode-text';
import { decodeUnicode } from './decode-unicode';

const latin = (text) => Buffer.from(text, 'latin1');

test.each([
  ['a stale declaration', Buffer.from('<meta charset="iso-8859-1">é'), 'text/html; charset=iso-8859-1', 'é'],
  ['a byte order mark', Buffer.from('\ufeffé'), 'text/html', 'é'],
  ['UTF-16', Buffer.from('\ufeffé', 'utf16le'), 'text/plain', 'é'],
  ['big-endian UTF-16', Buffer.from('\ufeffé', 'utf16le').swap16(), 'text/plain', 'é'],
  ['a charset in the type', latin('\xf0\xe5\xea\xe0'), 'text/html; charset=windows-1251', 'река'],
  [
    'a charset in the page',
    latin('<meta content="text/html; charset=Shift_JIS">\x90\xec'),
    'text/html',
    '川',
  ],
  ['a charset in XML', latin('<?xml version="1.0" encoding="ISO-8859-1"?>élève_fr'), '', 'élève_fr'],
  ['the quotes of Windows', latin('l\x92\x9cuf \x80'), 'text/plain', 'l’œuf €'],
  ['Japanese escapes', latin('<meta charset=iso-2022-jp>\x1b$B@n\x1b(B'), 'text/html', '川'],
  ['an unknown charset', latin('<meta charset="nonsense">caf\xe9'), 'text/html', 'café'],
])('reads text with %s', (_, bytes, mimeType, expected) => {
  expect(decodeText({ bytes, mimeType }).replace(/<.*>/, '')).toBe(expected);
});

const bothWays = (text) => [Buffer.from(text, 'utf16le'), Buffer.from(text, 'utf16le').swap16()];

test.each(['\ufeff李', '{}', 'élève_fr', '1Геаграфія', '1 Геаграфія', 'Иван\r\nМария', 'ગુજરાત\nઅમદાવાદ\n'])(
  '%j is read from UTF-8, and from UTF-16 either way round',
  (text) => {
    for (const bytes of [text, `\ufeff${text}`].flatMap((each) => [Buffer.from(each), ...bothWays(each)]))
      expect(decodeUnicode(bytes)).toMatchObject({ text: text.replace('\ufeff', ''), lostAt: undefined });
  },
);

test('names are read from UTF-16 with no mark, though 一 is an N the other way round', () => {
  for (const bytes of bothWays('王一\n李一一\n'))
    expect(decodeAnyCodePage(bytes).text).toBe('王一\n李一一\n');
});

test.each(['José\n', 'Электромагнетизм\nФизика\n', 'ประวัติศาสตร์ไทย\nเคมี\n'])(
  'the list %j is read from UTF-16 with no mark',
  (text) => {
    for (const bytes of bothWays(text)) expect(decodeAnyCodePage(bytes).text).toBe(text);
  },
);

test.each(['', 'a', 'Иван\n', 'BMW\nZoë', 'Name\nAwa\n\0\0\0\0', 'Name\0\0\0\0\0\0\nAwa', 'élève_fr\0'])(
  '%j in UTF-8 is taken for nothing else',
  (text) => {
    expect(decodeUnicode(Buffer.from(text)).text).toBe(text);
    expect(decodeAnyCodePage(Buffer.from(text))).toEqual({ text });
  },
);

test('a stray zero does not make names UTF-16', () =>
  expect(decodeAnyCodePage(Buffer.from('Awa\0\nBo')).text).toBe('Awa\0\nBo'));

test('where Unicode is asked for, a code page is not guessed', () =>
  expect(decodeUnicode(latin('un élève'))).toEqual({
    text: 'un \ufffdl\ufffdve',
    encoding: 'UTF-8',
    lostAt: 3,
  }));
