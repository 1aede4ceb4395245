import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { temporaryFolder } from '../support/archives';
import { postilBin, runPostil } from '../support/programs';
import { describeWithSharedData, sharedPath } from '../support/shared-data';
import { jsonLines } from '../support/zim-tools';
import {
  CHAPTERS,
  EPUB,
  PDF,
  PDF_PAGES,
  quotesFile,
  SPRING_TIDES,
  writeCourse,
  writeOddPages,
  writeShelf,
} from './libraries';

const folder = temporaryFolder();
const env = { XDG_CACHE_HOME: join(folder, 'cache') };
const postil = (...args: string[]) => runPostil(args, { env });
let shelf: string, course: string;

beforeAll(async () => {
  [shelf, course] = await Promise.all([writeShelf(folder), writeCourse(folder)]);
});

async function resolve(archive: string, content: string) {
  const file = join(folder, 'notes.json');
  writeFileSync(file, content);
  const { stdout, stderr, code } = await postil('sidecar', 'resolve', archive, file);
  expect(code).toBe(0);
  return { places: jsonLines(stdout), stderr };
}

test('zim search finds a page of a PDF, and names the files that it could not read', async () => {
  const { stdout, stderr, code } = await postil('zim', 'search', shelf, 'drones', '--json');
  expect(jsonLines(stdout)).toMatchObject([
    { path: `${PDF}/page/2`, page: 2, snippet: expect.stringContaining('no sting') },
  ]);
  expect(stderr.match(/(?<=^Not searched: )\S+/gm)).toEqual(['broken.pdf', 'locked.pdf', 'none.epub']);
  expect(code).toBe(0);
});

test('ask cites a chapter of an EPUB', async () => {
  const { stdout } = await postil(
    'ask',
    shelf,
    'When does a spring tide come?',
    '--json',
    '--model',
    'quotations',
  );
  expect(JSON.parse(stdout).citations[0]).toMatchObject({
    path: SPRING_TIDES,
    exact: expect.stringContaining('one line'),
  });
});

test('sidecar resolve follows quotes to other pages and chapters of a new edition', async () => {
  const edition = await writeShelf(folder, {
    name: 'shelf_2027-01',
    pages: [['This second edition opens with a preface.'], PDF_PAGES[0], PDF_PAGES[1], PDF_PAGES[2]],
    chapters: { 'moon.xhtml': '<p>Rewritten.</p>', 'all.xhtml': Object.values(CHAPTERS).join('') } as any,
  });
  const { places, stderr } = await resolve(
    edition,
    quotesFile('shelf', [
      [PDF, 'The waggle dance tells the others'],
      [PDF, 'from clover and heather, and turn it'],
      [`${PDF}/page/2`, 'Drones have no sting'],
      [EPUB, 'The moon pulls the sea twice a day.'],
      [`${EPUB}/OPS/moon.xhtml`, 'The moon pulls the sea twice a day.'],
      [SPRING_TIDES, 'the sun and the moon stand in one line'],
      [PDF, 'Wasps build their nests of paper in the spring.'],
      ['files/locked.pdf', 'A hive has one queen'],
    ]),
  );
  expect(places.map(({ status, path, page }) => [status, path, page])).toEqual([
    ['attached', PDF, 4],
    ['attached', PDF, 2],
    ['attached', PDF, 3],
    ...Array(3).fill(['attached', `${EPUB}/OPS/all.xhtml`, undefined]),
    ...Array(2).fill(['needs-reattach', undefined, undefined]),
  ]);
  expect(places[1].exact).toBe('from clover and heather, and turn it');
  expect(stderr).toContain('locked.pdf needs a password');
});

test('sidecar resolve reads old encodings and XHTML, and follows a stub', async () => {
  const quotes: [string, string][] = [
    ['ete', 'rivière coule'],
    ['reka', 'Каспийское море'],
    ['p.xhtml', 'hunt voles'],
    ['Moved', 'climb poles'],
  ];
  const { places } = await resolve(await writeOddPages(folder), quotesFile('odd', quotes));
  expect(places.map(({ path, exact }) => [path, exact])).toEqual([
    ...quotes.slice(0, 3),
    ['lessons/one', 'climb poles'],
  ]);
});

test("sidecar convert gives an old section anchor its quote from a LibreTexts page's text", async () => {
  const file = join(folder, 'old.json');
  writeFileSync(
    file,
    JSON.stringify([
      { id: 1, article: 'index/page_21', sectionId: 'x', text: 'connected graph', note: 'Why?' },
    ]),
  );
  const { stdout } = await postil('sidecar', 'convert', file, '--archive', course);
  expect(stdout).toContain(' with no cycles.');
});

test('MCP reads, searches and links documents', async () => {
  const client = new Client({ name: 'test', version: '1' });
  await client.connect(
    new StdioClientTransport({
      command: process.execPath,
      args: [postilBin, 'mcp', '--mode=advanced', shelf, course],
      env,
    }),
  );
  const call = async (name: string, zim_file_path: string, more: object) =>
    ((await client.callTool({ name, arguments: { zim_file_path, ...more } })) as any).content[0].text;
  try {
    expect(await call('search_zim_file', shelf, { query: 'waggle' })).toContain(
      `Keeping bees, page 3\nPath: ${PDF}/page/3`,
    );
    const page = await call('get_zim_entry', shelf, { entry_path: `${PDF}/page/3` });
    expect([page.includes('waggle'), page.includes('queen')]).toEqual([true, false]);
    expect(await call('get_zim_entry', shelf, { entry_path: 'Keeping bees' })).toContain(
      `[${PDF}/page/2]\n\nheather`,
    );
    expect(await call('get_zim_entry', shelf, { entry_path: 'files/locked.pdf' })).toContain(
      'needs a password',
    );
    expect(await call('get_main_page', shelf, {})).toContain('Keeping bees');
    const { toc } = JSON.parse(await call('get_table_of_contents', shelf, { entry_path: EPUB }));
    expect(toc.map(({ text }) => text)).toEqual(['The moon', 'Spring']);
    const section = await call('get_zim_entry', course, { entry_path: 'index/page_12' });
    expect([section.includes('must hold two'), section.includes('newcommand')]).toEqual([true, false]);
    const related = JSON.parse(await call('get_related_articles', course, { entry_path: 'index/page_12' }));
    expect(related.outbound_results).toMatchObject([{ path: 'index/page_11', title: '1.1: Sets' }]);
  } finally {
    await client.close();
  }
});

describeWithSharedData('a real textbook', () => {
  test('keeps its highlights from the 2017 edition to that of 2019', async () => {
    const at = (name: string) => sharedPath('textbooks', name);
    const results = join(folder, 'results.jsonl');
    const resolved = await postil(
      'sidecar',
      'resolve',
      at('libretexts.org_en_math_2019-04.zim'),
      at('2017-to-2019.sidecar.json'),
    );
    writeFileSync(results, resolved.stdout);
    const score = spawnSync(process.execPath, [
      sharedPath('anchoring', 'score.mjs'),
      at('2017-to-2019.expected.json'),
      results,
    ]);
    expect([score.status, score.stdout.toString()]).toEqual([0, expect.stringContaining('0 missing')]);
  });
});
