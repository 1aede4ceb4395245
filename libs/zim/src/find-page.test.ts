import { Archive, BlobSource, findPage, MemorySink, ZimWriter } from '.';

async function archiveWith(...paths: string[]) {
  const sink = new MemorySink();
  const writer = await ZimWriter.create(sink);
  for (const path of paths) await writer.addItem({ path, mimeType: 'text/html', content: '<p>Text</p>' });
  await writer.finish({ mainPath: paths[0] });
  return Archive.open(new BlobSource(new Blob([sink.bytes]), 'test.zim'));
}

test.each([
  ['questions/7/old-title', 'questions/7/new-title'],
  ['questions/7', 'questions/7/new-title'],
  ['A/question/7/old-title.html', 'questions/7/new-title'],
  ['A/question/7.html', 'questions/7/new-title'],
  ['questions/8/new-title', 'A/question/8/old-title.html'],
  ['questions/9/new-title', 'A/question/9.html'],
  ['users/7/old-name', 'users/7/new-name'],
  ['ask.example/questions/7/old-title', 'ask.example/questions/7/crawled'],
  // Another question's number begins alike, or the words name one of several pages.
  ['questions/1/old-title', undefined],
  ['questions/5/answer', undefined],
  ['questions/7/old-title/picture.png', undefined],
  ['chapters/7/old-title', undefined],
])('Stack Exchange’s %s is found by its number, at %s', async (path, found) => {
  const archive = await archiveWith(
    ...['questions/7/new-title', 'questions/70/other', 'questions/17/other', 'users/7/new-name'],
    ...['A/question/8/old-title.html', 'A/question/9.html', 'ask.example/questions/7/crawled'],
    ...['questions/5/hint', 'questions/5/text', 'chapters/7/new-title'],
  );
  expect((await findPage(archive, path))?.path).toBe(found);
});

test.each(['garden.test/beans/', 'A/garden.test/beans/'])(
  'a web address finds a crawl’s %s',
  async (path) => {
    expect((await findPage(await archiveWith(path), 'https://garden.test/beans/'))?.path).toBe(path);
  },
);
