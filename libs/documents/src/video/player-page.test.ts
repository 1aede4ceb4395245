import { LIMITS } from '../limits';
import { documentsOf } from '../testing/archives';
import { playerPage } from './player-page';
import { readStoredPage } from './stored-page';

test('a subtitle file is read once, and only if it fits beside those before it', async () => {
  const file = (words: string, share: number): [string, string] => [
    'text/vtt',
    `00:01.000 --> 00:02.000\n${words}\n\nNOTE ${'a'.repeat(share * LIMITS.subtitleBytes)}`,
  ];
  const { archive } = await documentsOf({
    huge: file('Huge', 1),
    first: file('First', 0.6),
    second: file('Second', 0.6),
    small: file('Small', 0),
  });
  const paths = ['huge', 'first', 'second', ...Array<string>(1000).fill('small')];
  const tracks = paths.map((path) => ({ path, language: 'en', label: '' }));
  const html = await playerPage(archive, {
    path: 'talk',
    title: 'Talk',
    lines: [],
    media: 'a.webm',
    tracks,
  }).html();
  expect(html.match(/Huge|First|Second|Small/g)).toEqual(['First', 'Small']);
});

test.each([
  [`<p>See <a href="x">Newton's laws</a> first</p>`, ["See Newton's laws first"]],
  ['<div><a href="x">Forces</a>, again<br>and again</div>', ['Forces, again', 'and again']],
  ['<p><a href="x">Further reading</a></p>', ['Further reading']],
  ['<title>Topic</title><a href="x">Back</a><div> <a href="y"><p>A card</p></a> </div>', []],
])('the description in %s reads %j', (html, lines) =>
  expect(readStoredPage(html).lines.map(({ text }) => text)).toEqual(lines),
);
