import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BOOK, picture, temporaryFolder, writeArchive, writeBook } from '../support/archives';
import { runPostil } from '../support/programs';
import { startRangeServer } from '../support/range-server';

const folder = temporaryFolder();
let book: string;
beforeAll(async () => (book = await writeBook(folder)));

test('info describes an archive, over HTTP too', async () => {
  const mirror = await startRangeServer(folder);
  const { stdout } = await runPostil(['zim', 'info', '--json', '--verify', mirror.url(`${BOOK.name}.zim`)]);
  await mirror.close();
  expect(JSON.parse(stdout)).toMatchObject({
    ...BOOK,
    articleCount: 6,
    mainPath: 'index',
    checksum: 'verified',
  });
  expect((await runPostil(['zim', 'info', book])).stdout).toMatch(/^Work +rivers_en_all$/m);
});

test('cat writes bytes unchanged, and names an entry that is missing', async () => {
  expect((await runPostil(['zim', 'cat', book, 'images/river.png'])).bytes.equals(picture(240, 120))).toBe(
    true,
  );
  expect(await runPostil(['zim', 'cat', book, 'Ocean'])).toMatchObject({
    code: 1,
    stdout: '',
    stderr: `postil: ${BOOK.name}.zim has no entry Ocean\n`,
  });
});

test('a file that is no archive fails with one line', async () => {
  writeFileSync(join(folder, 'notes.zim'), 'Shopping list');
  const { code, stderr } = await runPostil(['zim', 'ls', join(folder, 'notes.zim')]);
  expect([code, stderr]).toEqual([1, 'postil: notes.zim is not a ZIM archive\n']);
});

test('dump keeps every entry inside its folder, whatever its path', async () => {
  const long = '長'.repeat(200);
  const paths = [
    'a',
    'a/b',
    'a/',
    'a/index.html',
    '../up',
    '/root',
    '..',
    'x\\..\\y',
    'new\nline',
    `${long}1`,
    `${long}2`,
  ];
  paths.push(`${'deep/'.repeat(900)}end`, '%2E%2E');
  const file = await writeArchive(join(folder, 'odd.zim'), [
    ...paths.map((path) => ({ path, content: `content of ${path}` })),
    { path: 'a/to', redirect: 'a' },
  ]);
  const out = join(folder, 'parent', 'out');
  const { code, stdout } = await runPostil(['zim', 'dump', file, out]);
  expect(code).toBe(0);
  expect(readdirSync(join(folder, 'parent'))).toEqual(['out']);
  const renamed = new Map(stdout.split('\n').map((line) => line.split('\t') as [string, string]));
  for (const path of paths) {
    const name = renamed.get(path.replace('\n', '\\x0a')) ?? path;
    expect(readFileSync(join(out, name), 'utf8')).toBe(`content of ${path}`);
  }
  expect(renamed.has('a/b')).toBe(false);
  expect(readFileSync(join(out, 'a/to'), 'utf8')).toContain('url=./../a~2"');
});

test('dump refuses a folder that holds anything, such as a link that leads out', async () => {
  const [out, elsewhere] = [join(folder, 'used'), join(folder, 'elsewhere')];
  [out, elsewhere].forEach((path) => mkdirSync(path));
  symlinkSync(elsewhere, join(out, 'images'));
  expect((await runPostil(['zim', 'dump', book, out])).stderr).toContain('is not empty');
  expect(existsSync(join(elsewhere, 'river.png'))).toBe(false);
});
