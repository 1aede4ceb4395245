import { isMarkdownRule, withoutBullet, withoutInvisible } from './index';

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
