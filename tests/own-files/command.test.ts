import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { makePdf, textAt } from '../../libs/documents/src/pdf/testing/make-pdf';
import { BOOK, picture, temporaryFolder, writeBook } from '../support/archives';
import { hasKiwixServe, startKiwixServe } from '../support/kiwix-serve';
import { postilBin, runPostil } from '../support/programs';
import { startServer, type TestServer } from '../support/server';
import { describeWith } from '../support/shared-data';
import { eventually } from '../support/wait';
import { describeWithZimcheck, jsonLines, zimcheck } from '../support/zim-tools';

const folder = temporaryFolder();
const at = (...path: string[]) => join(folder, ...path);
function write(files: Record<string, string | Uint8Array>) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(at(path)), { recursive: true });
    writeFileSync(at(path), content);
  }
}
const SHEET = makePdf({
  title: 'Sheet',
  author: 'A. Writer',
  pages: ['Neap tides are weak.', 'Spring tides are strong.'].map((text) => textAt(72, 700, text)),
});

beforeAll(() =>
  write({
    'course/tides.md':
      '# Tides\n\nThe moon pulls. ![Moon](img/moon.png) ![](https://example.org/a.png) [Sheet](week1/sheet.pdf) [Gone](gone.md)',
    'course/img/moon.png': picture(4, 4),
    'course/week1/sheet.pdf': SHEET,
    'course/week2/sheet.pdf': makePdf({ pages: [textAt(72, 700, 'Another sheet')] }),
    'course/site/index.html': '<title>Site</title><a href="b.html">B</a>',
    'course/site/b.html': '<title>B</title><p>Second page',
  }),
);

describe('zim create', () => {
  let made: Awaited<ReturnType<typeof runPostil>>;
  beforeAll(async () => {
    made = await runPostil([
      'zim',
      'create',
      at('course'),
      '-o',
      at('out/course.zim'),
      '--name',
      'tides_en',
      '--title',
      'Tides & <you>',
    ]);
  });

  test('says what it made, and what it left out', async () => {
    expect(made).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/: 5 documents, .* Its work is tides_en\.\n$/),
      stderr: expect.stringMatching(/^Left out "https:\/\/example.org\/a.png".*\n$/),
    });
    const entries = jsonLines((await runPostil(['zim', 'ls', '--json', at('out/course.zim')])).stdout);
    expect(entries).toContainEqual(
      expect.objectContaining({
        path: 'week1/sheet.pdf',
        title: 'Sheet',
        mimeType: 'application/pdf',
        size: SHEET.length,
      }),
    );
  });

  describeWithZimcheck('zimcheck', () => test('passes it', () => zimcheck(at('out/course.zim'))));

  describeWith('kiwix-serve', hasKiwixServe)('kiwix-serve', () => {
    test('opens it on a list of its documents', async () => {
      const kiwix = await startKiwixServe([at('out/course.zim')]);
      try {
        expect(await kiwix.call('GET', '/course/')).toMatch(
          /Tides &#38; &#60;you&#62;[^]*href="week1\/sheet.pdf">Sheet<\/a> A. Writer/,
        );
        expect(await (await kiwix.fetch('GET', '/course/week1/sheet.pdf')).bytes()).toEqual(
          new Uint8Array(SHEET),
        );
      } finally {
        await kiwix.stop();
      }
    });
  });

  test('fails in one line, and leaves the archive that was there', async () => {
    write({ 'bad/locked.pdf': makePdf({ pages: [''], locked: true }) });
    const before = readFileSync(at('out/course.zim'));
    const failures = await Promise.all([
      runPostil(['zim', 'create', at('course/tides.md'), at('bad'), '-o', at('out/course.zim')]),
      runPostil(['zim', 'create', at('course/tides.md'), '-o', at('course/tides.md')]),
    ]);
    expect(failures).toMatchObject([
      { code: 1, stderr: expect.stringMatching(/^postil: locked\.pdf .*password.*\n$/) },
      { code: 1, stderr: expect.stringMatching(/must end in \.zim/) },
    ]);
    expect([readdirSync(at('out')), readFileSync(at('out/course.zim')).equals(before)]).toEqual([
      ['course.zim'],
      true,
    ]);
  });
});

describe('serve', () => {
  let server: TestServer;
  const library = () => server.call('GET', '/api/library');
  const named = async (name: string) => (await library()).archives.find((each: any) => each.name === name);

  beforeAll(async () => {
    write({
      'stick/README.md': '# Read me',
      'stick/reader/help.html': '<p>Help',
      'stick/private.pdf': makePdf({ title: 'Private', pages: [''] }),
      'stick/maps/map.pdf': makePdf({ title: 'Map', pages: [''] }),
      'loose/cut.pdf': SHEET.subarray(0, 300),
    });
    await writeBook(at('stick'));
    server = await startServer({ args: [at('course'), at('stick'), at('stick/maps'), at('loose/cut.pdf')] });
  });
  afterAll(() => server.stop());

  test('gives each document an archive, and a web site one, but passes over those that lie among archives', async () => {
    const { archives, problems } = await library();
    expect(archives.map(({ name }: any) => name).sort()).toEqual([
      'map',
      BOOK.name,
      'site',
      'tides',
      'week1_sheet',
      'week2_sheet',
    ]);
    expect(server.stderr).toMatch(/stick is a folder of archives, so its documents \(\d+\) are not served/);
    expect(problems).toEqual([
      { file: 'cut.pdf', reason: expect.stringMatching(/^cut\.pdf is damaged[^.]*\.$/) },
    ]);
    expect(await server.call('GET', '/api/library/site/document/b.html')).toContain('Second page');
    expect((await server.fetch('GET', '/api/library/tides/content/img/moon.png')).status).toBe(200);
  });

  test('gives a file the work that it has anywhere, and links to it by that', async () => {
    const { stdout } = await runPostil([
      'zim',
      'create',
      at('course/week1/sheet.pdf'),
      '-o',
      at('sheet.zim'),
    ]);
    const { work, mainPath } = await named('week1_sheet');
    expect(stdout).toContain(`Its work is ${work}.`);
    expect((await named('week2_sheet')).work).not.toBe(work);
    expect(await server.call('GET', '/api/library/tides/document/')).toContain(
      `href="zim://${work}/${mainPath}"`,
    );
  });

  test('publishes nothing when a folder loses its last archive, and serves what is put in its own library folder', async () => {
    const [book, aside] = [at('stick', `${BOOK.name}.zim`), at('book.aside')];
    const own = ['README.md', 'poem.md'].map((name) => join(server.dataDir, 'library', name));
    renameSync(book, aside);
    for (const file of own) writeFileSync(file, '# Poem');
    await eventually(async () =>
      expect((await library()).archives.map(({ name }: any) => name).sort()).toEqual([
        'map',
        'poem',
        'site',
        'tides',
        'week1_sheet',
        'week2_sheet',
      ]),
    );
    expect((await library()).problems).toHaveLength(1);
    renameSync(aside, book);
    for (const file of own) rmSync(file);
  });

  test('follows a changed page, picture and folder, and wraps nothing again at the next start', async () => {
    let before = await named('tides');
    for (const change of [
      { 'course/tides.md': '# Tides\n\nThe sun pulls too. ![](img/moon.png)' },
      { 'course/img/moon.png': picture(5, 5) },
    ]) {
      write(change as any);
      await eventually(async () => expect((await named('tides')).id).not.toBe(before.id));
      expect((await named('tides')).work).toBe(before.work);
      before = await named('tides');
    }
    expect(await server.call('GET', '/api/library/tides/document/')).toContain('The sun pulls too.');

    rmSync(at('course/week2'), { recursive: true });
    await eventually(async () => expect(await named('sheet')).toBeDefined());
    const wrapped = join(server.dataDir, '.wrapped');
    const kept = () =>
      readdirSync(wrapped)
        .filter((name) => name.endsWith('.zim'))
        .map((name) => [name, statSync(join(wrapped, name)).mtimeMs]);
    const first = kept();
    expect(first).toHaveLength(4);
    await server.restart('SIGTERM');
    expect([kept(), (await named('tides')).id]).toEqual([first, before.id]);
  });
});

test('mcp reads a document, and leaves no archive behind', async () => {
  const temporary = at('temporary');
  mkdirSync(temporary);
  const client = new Client({ name: 'test', version: '1' });
  const args = [postilBin, 'mcp', '--mode', 'advanced', at('course/tides.md')];
  await client.connect(
    new StdioClientTransport({ command: process.execPath, args, env: { TMPDIR: temporary } }),
  );
  const { content } = await client.callTool({
    name: 'get_main_page',
    arguments: { zim_file_path: 'tides.zim' },
  });
  await client.close();
  expect(JSON.stringify(content)).toContain('pulls');
  await eventually(() => expect(readdirSync(temporary)).toEqual([]));
});
