import { clockTime, timeFragment, timeInFragment } from '../media-time';
import { paragraphsOf, readCues } from './cues';
import { subtitleLanguage } from './subtitle-names';

const said = (file: string) => readCues(file).map(({ start, end, text }) => [start, end, text]);

test('WebVTT loses its notes, styles, ids, settings and tags', () => {
  const file = `WEBVTT - a talk\n\nSTYLE\n::cue { color: red }\n\nNOTE not said\n\nintro\n00:01.500 --> 01:00:02.000 align:start
<v Ana>Is 1 < 2 &amp; <i>3</i> > 2?</v>\nYes.\n\n00:00.000 --> 00:01.000\n42\n\n00:03.000 --> 00:04.000\n\n`;
  expect(said(file)).toEqual([
    [0, 1, '42'],
    [1.5, 3602, 'Is 1 < 2 & 3 > 2? Yes.'],
  ]);
});

test.each(['\n', '\r\n', '\r', '\r\r\n'])(
  'SubRip reads alike with the line end %j and untidy gaps',
  (end) => {
    const file =
      '1\n0:00:01,5 --> 0:00:02,250\n{\\an8}<font color="red">One</font>\n \n2\n00:00:03,000-->00:00:04,000\nTwo';
    expect(said(file.replaceAll('\n', end))).toEqual([
      [1.5, 2.25, 'One'],
      [3, 4, 'Two'],
    ]);
  },
);

test('automatic captions, which roll, say each line once, and a chorus is kept', () => {
  const rolling = `WEBVTT\nKind: captions\n\n00:00.000 --> 00:02.000\n \nso<00:00:00.500><c> today</c>\n
00:02.000 --> 00:02.010\nso today\n \n\n00:02.010 --> 00:04.000\nso today\nwe<00:00:03.000><c> count</c>\n`;
  expect(said(rolling)).toEqual([
    [0, 2, 'so today'],
    [2.01, 4, 'we count'],
  ]);
  expect(readCues('00:00.000 --> 00:01.000\nLa\n\n00:01.000 --> 00:02.000\nLa')).toHaveLength(2);
});

test('a paragraph ends with a sentence, at a pause, or at last with no full stop', () => {
  const sizes = (texts: string[], step = 1) =>
    paragraphsOf(texts.map((text, at) => ({ start: at * step, end: at * step + 1, text }))).map(
      (each) => each.length,
    );
  const words = 'a'.repeat(100);
  expect(sizes([words, words, `${words}。`, words])).toEqual([3, 1]);
  expect(sizes(['a', 'b'], 9)).toEqual([1, 1]);
  expect(sizes(Array<string>(7).fill(words))).toEqual([5, 2]);
});

test.each([
  ['talk.vtt', ''],
  ['talk.fr.srt', 'fr'],
  ['talk_pt_BR.SRT', 'pt-BR'],
  ['talk.webm.en.vtt', 'en'],
  ['talk2.vtt', undefined],
  ['talk.fr.txt', undefined],
])('%s, beside talk.webm, is in %j', (name, language) =>
  expect(subtitleLanguage('talk.webm', name)).toBe(language),
);

test.each([
  ['t=10,20', { start: 10, end: 20 }],
  ['t=npt:1:02:03.5', { start: 3723.5 }],
  ['t=,02:00', { start: 0, end: 120 }],
  ['t=0', { start: 0 }],
  ['xywh=1,2,3,4&t=npt%3A5&t=bad', { start: 5 }],
  ...['t=20,10', 't=', 't=-1', 't=1e9', 't=1:75', 'part'].map((each) => [each, undefined] as const),
])('the media fragment %s is %j', (fragment, time) => expect(timeInFragment(fragment)).toEqual(time));

test('times are written as a player and as the standard write them', () => {
  expect([0, 65.9, 3605].map(clockTime)).toEqual(['0:00', '1:05', '1:00:05']);
  expect([{ start: 0.1 + 0.2 }, { start: 1, end: 2.5 }, { start: 3, end: 3 }].map(timeFragment)).toEqual([
    't=0.3',
    't=1,2.5',
    't=3',
  ]);
});
