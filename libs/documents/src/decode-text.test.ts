import { decodeText } from './decode-text';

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
  ['an unknown charset', latin('<meta charset="nonsense">caf\xe9'), 'text/html', 'café'],
])('reads text with %s', (_, bytes, mimeType, expected) => {
  expect(decodeText({ bytes, mimeType }).replace(/<.*>/, '')).toBe(expected);
});
