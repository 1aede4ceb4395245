import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { article, RAY_CHARLES_2023, temporaryFolder, writeArchive } from '../support/archives';
import { runPostil } from '../support/programs';
import { describeWithSharedData, sharedPath } from '../support/shared-data';

const folder = temporaryFolder();
const archive = join(folder, 'rivers.zim');
const save = (name: string, content: unknown) => {
  writeFileSync(join(folder, name), typeof content === 'string' ? content : JSON.stringify(content));
  return join(folder, name);
};
const linesOf = (output: string) =>
  output
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

const selector = {
  type: 'TextQuoteSelector',
  prefix: 'Each spring the ',
  exact: 'melting snow',
  suffix: ' fills the valley',
};
const mark = (path: string, work = 'rivers') => ({
  id: `${work}/${path}`,
  target: { source: `zim://${work}/${path}`, selector },
});

beforeAll(() => {
  const body = '<h2 id="Floods">Floods</h2><p>Each spring the <b>melting</b>\n snow fills the valley.</p>';
  return writeArchive(archive, [
    article('Rhône?', 'Rhône?', body),
    { path: 'Rhodanus', redirect: 'Rhône?' },
    article('Po_(river)', 'Po (river)', body),
    article('Po_(god)', 'Po (god)', '<p>He was made of melting snow.</p>'),
  ]);
});

test('resolve follows paths, redirects and renamings, and gives every annotation a line', async () => {
  const file = save('marks.json', [
    mark('A/Rh%C3%B4ne%3F.html'),
    mark('A/Rhodanus'),
    mark('A/Po'),
    mark('Po_(god)'),
    mark('Nile'),
    mark('Rhodanus', 'lakes'),
    { id: 'section', article: 'Rhodanus', sectionId: 'Floods' },
    { id: 'page', target: 'zim://rivers/Rhodanus' },
    { id: 'unreadable', type: 'Annotation' },
  ]);
  const { code, stdout, stderr } = await runPostil(['sidecar', 'resolve', archive, file]);
  expect([code, stderr]).toEqual([0, 'Skipped unreadable: It has no target.\n']);
  const lines = linesOf(stdout);
  expect(lines[0]).toEqual({
    id: 'rivers/A/Rh%C3%B4ne%3F.html',
    status: 'attached',
    path: 'Rhône?',
    exact: 'melting snow',
    prefix: 'Rhône? Floods Each spring the ',
    suffix: ' fills the valley.',
  });
  expect(lines[3]).toEqual({ id: 'rivers/Po_(god)', status: 'needs-reattach' });
  expect(lines.slice(1).map(({ status, path, exact }) => (path ? `${path}: ${exact}` : status))).toEqual([
    'Rhône?: melting snow',
    'Po_(river): melting snow',
    ...Array(3).fill('needs-reattach'),
    'Rhône?: Floods',
    'Rhône?: ',
    'needs-reattach',
  ]);
});

test('convert upgrades section anchors, and takes its format from the output', async () => {
  const file = save('old.json', [
    { article: 'A/Rhodanus', heading: 'Floods', text: 'snow', note: '=1' },
    mark('Ice', 'lakes'),
  ]);
  const { stdout } = await runPostil(['sidecar', 'convert', file, '--archive', archive]);
  expect(JSON.parse(stdout).first.items.map(({ target }) => target)).toMatchObject([
    { source: 'zim://rivers/A/Rhodanus', selector: { type: 'TextQuoteSelector', exact: 'snow' } },
    { source: 'zim://lakes/Ice' },
  ]);
  await runPostil(['sidecar', 'convert', file, '--work', 'rivers', '-o', join(folder, 'notes.csv')]);
  expect(readFileSync(join(folder, 'notes.csv'), 'utf8')).toContain(`"snow","'=1"`);
  expect((await runPostil(['sidecar', 'convert', file])).stderr).toContain('give one with --work');
});

test('a failure is one line that names the cause, and leaves the output as it was', async () => {
  const output = save('kept.json', 'earlier');
  const failures = await Promise.all([
    runPostil(['sidecar', 'convert', save('cut.json', '[\n{"target": '), '-o', output]),
    runPostil(['sidecar', 'resolve', archive, 'absent.json']),
  ]);
  expect(failures.map(({ code, stdout, stderr }) => [code, stdout, stderr])).toEqual([
    [1, '', 'postil: The file is not valid JSON at line 2, column 12: it ends too soon.\n'],
    [1, '', 'postil: Cannot read absent.json: no such file or directory.\n'],
  ]);
  expect(readFileSync(output, 'utf8')).toBe('earlier');
});

describeWithSharedData('the sample files of other tools', () => {
  const sample = (name: string) => sharedPath('samples/archives', `${name}.zim`);
  test.each([
    ['bookmark.xml', RAY_CHARLES_2023, [/Ray_Charles$/]],
    ['permalink.json', RAY_CHARLES_2023, [/Ray_Charles pioneered the soul music/]],
    ['no-source.json', sample('case_site'), [/^needs-reattach/]],
    ['recogito_relation.json', sample('crawl'), Array(3).fill(/^needs-reattach/)],
    ['thread.json', sample('case_site'), [/lesson where the flowers are$/, /lesson$/]],
  ])('%s', async (name, zim, places) => {
    const { stdout, stderr } = await runPostil([
      'sidecar',
      'resolve',
      zim,
      sharedPath('samples/notes', name),
    ]);
    expect(stderr).toBe('');
    expect(linesOf(stdout).map(({ status, path, exact }) => [status, path, exact].join(' ').trim())).toEqual(
      places.map((place) => expect.stringMatching(place)),
    );
  });
});

describeWithSharedData('highlights made in 2015', () => {
  test('are found in later editions: at least 99%, with at most 0.5% misplaced', async () => {
    const editions = {
      2023: RAY_CHARLES_2023,
      2020: sharedPath('zims/wikipedia_en_ray_charles_mini_2020-03.zim'),
    };
    const files = [];
    for (const [year, edition] of Object.entries(editions)) {
      const cases = sharedPath('anchoring', `2015-to-${year}`);
      const { stdout } = await runPostil(['sidecar', 'resolve', edition, `${cases}.sidecar.json`]);
      files.push(`${cases}.expected.json`, save(`${year}.jsonl`, stdout));
    }
    const { stdout } = spawnSync(process.execPath, [sharedPath('anchoring/score.mjs'), ...files], {
      encoding: 'utf8',
    });
    const [found, misplaced, missing] = /found ([\d.]+)%.*; ([\d.]+)% in a wrong place; (\d+)/
      .exec(stdout)!
      .slice(1)
      .map(Number);
    expect(found).toBeGreaterThanOrEqual(99);
    expect(misplaced).toBeLessThanOrEqual(0.5);
    expect(missing).toBe(0);
  });
});
