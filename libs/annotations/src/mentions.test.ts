import { mentioned, mentionsIn } from './mentions';

const PEOPLE = ['ana', 'Ana Maria', 'ana.b', "o'neil", 'José', 'ليلى', '李明', 'kim@school.example'];

test.each([
  ['@ana', ['ana']],
  ['Thanks, @ANA.', ['ana']],
  ['(@ana) and **@ana.b**!', ['ana', 'ana.b']],
  ["@ana's idea", ['ana']],
  ['@Ana Maria, look', ['Ana Maria']],
  ['@ana Mariana', ['ana']],
  ['@ana\nMaria', ['ana']],
  ["@o'neil @Jose\u0301", ["o'neil", 'José']],
  ['شكرا @ليلى، نعم', ['ليلى']],
  ['请问＠李明这是什么', ['李明']],
  ['@kim@school.example?', ['kim@school.example']],
  ['@anastasia @ana.c @ana2 @ ana', []],
  ['write to bob@ana or https://social.example/@ana', []],
  ['`@ana` and\n```\n@ana\n```', []],
])('%j mentions %j', (note, expected) => {
  expect([...mentioned(mentionsIn(note), PEOPLE)]).toEqual(expected);
});

test('what is kept of a note is short, and is text that PostgreSQL takes', () => {
  const note = Array.from({ length: 50_000 }, (_, at) => `@a${at}\0\ud800 ${'😀'.repeat(at % 50)}`).join(' ');
  const kept = mentionsIn(note);
  expect(kept.length).toBeLessThan(10_000);
  expect(kept).not.toMatch(/[\0\p{Cs}]/u);
});
