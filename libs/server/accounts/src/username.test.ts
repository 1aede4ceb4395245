import { checkUsername, usernameKey } from './username';

test.each([
  ['José', 'JOSE\u0301'],
  ['Straße', 'STRAẞE'],
  ['Οδυσσέας', 'ΟΔΥΣΣΈΑΣ'],
  ['İpek', 'ipek'],
  ['ａｎａ', 'Ana '],
  ["O'Neil", 'o’neil'],
  ['علی\u200cرضا', '\u200fعلیرضا'],
])('%s and %s are one name', (one, other) => {
  expect(usernameKey(checkUsername(one))).toBe(usernameKey(checkUsername(other)));
});

test('accents tell names apart', () => {
  expect(usernameKey('José')).not.toBe(usernameKey('Jose'));
});

test.each(['', '  ', '\u3164', '=1+1', '<b>', 'a/b', 'a\u0007', 'x'.repeat(65)])('%j is refused', (name) => {
  expect(() => checkUsername(name)).toThrow(/username/);
});
