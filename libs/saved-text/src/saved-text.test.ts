import { isMarkdownRule, utf16FormOf, withoutBullet, withoutInvisible } from './index';

test.each([
  '\ufeff李',
  '{}',
  '1Геаграфія',
  '1 Геаграфія',
  '王一\n李一一\n',
  'Иван\r\nМария',
  'ગુજરાત\nઅમદાવાદ\n',
])('%j is known for UTF-16, either way round', (text) => {
  expect(utf16FormOf(Buffer.from(text, 'utf16le'))).toBe('utf-16le');
  expect(utf16FormOf(Buffer.from(text, 'utf16le').swap16())).toBe('utf-16be');
});

test.each(['', 'a', 'Иван\n', '\ufeffName', 'Name\nAwa\n\0\0\0\0', 'Name\0\0\0\0\0\0\nAwa', 'Awa\0\nBo'])(
  '%j in UTF-8 is not taken for it',
  (text) => expect(utf16FormOf(Buffer.from(text))).toBeUndefined(),
);

test('what comes along with copied text goes, and what spells a word stays', () => {
  expect(withoutInvisible('\x1b[01;31m\x1b[KAl\u00adge\u200bbra\x1b[m\u200f')).toBe('Algebra');
  expect(withoutInvisible('می\u200cروم [32m]')).toBe('می\u200cروم [32m]');
  expect(['12. Law', '• Law', '-ism', '1.5 million'].map(withoutBullet)).toEqual([
    'Law',
    'Law',
    '-ism',
    '1.5 million',
  ]);
  const rules = ['```', ' ```csv ', '``` text', '```shell-session', '~~~', '| :--- | ---: |', '---'];
  expect([...rules, '-', '| a | --- |', '`code`'].filter(isMarkdownRule)).toEqual(rules);
});
