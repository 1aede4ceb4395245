import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { linesAt, makePdf, type TestPage, textAt } from '../../libs/documents/src/pdf/testing/make-pdf';
import { listen, type Outside } from '../frame/outside';
import { article, writeArchive } from '../support/archives';
import { describeWithBrowser, PHONE, shownFrame } from '../support/browser';
import { eventually } from '../support/wait';
import type { Device } from './device';
import { inPdf } from './pdf-device';
import { useStage } from './stage';
import { tone } from './tone';
import { touch } from './touch';
import { standInVoices } from './voices';

const WORK = 'course';
const [OLD, NEW] = ['course_2026-01', 'course_2026-09'];
const INK = 'svg g path';

const SCAN = 'q 500 0 0 700 56 46 cm BI /W 2 /H 2 /CS /G /BPC 8 ID \xf0\xc0\xd0\xe0 EI Q';
const link = (top: number, target: string) =>
  `<< /Subtype /Link /Rect [70 ${top - 4} 300 ${top + 12}] ${target} >>`;

/** The second edition has a page more at the front, other line breaks, and one sentence in other words. */
function book(isNew: boolean, outside: string) {
  const bodies: (string | TestPage)[] = [
    {
      content: textAt(72, 700, 'Go on to the deltas') + textAt(72, 650, 'See the survey online'),
      entries: `/Annots [${link(700, '/Dest [PAGE6 /XYZ 0 500 null]')} ${link(650, `/A << /S /URI /URI (${outside}/link) >>`)}]`,
    },
    ...(isNew ? [textAt(72, 700, 'A preface was added to this edition.')] : []),
    textAt(72, 700, 'Every river begins somewhere small.'),
    linesAt(72, 700, ['Snow melts on the high', 'slopes in spring, and wa-', 'ter gathers in brooks that']) +
      linesAt(330, 700, ['join one another before', 'they reach the valley floor.']) +
      linesAt(
        72,
        110,
        isNew ? ['A meander grows'] : ['A meander grows where the current', 'cuts into the outer'],
      ),
    linesAt(
      72,
      700,
      isNew
        ? ['where the current cuts into the outer bank and', 'drops sand on the inner one.']
        : ['bank and drops sand on the inner one.'],
    ) +
      textAt(
        72,
        600,
        isNew
          ? 'Surveyors once measured speed by a knotted rope.'
          : 'Old sailors timed the crossing with a knotted rope and a sandglass.',
      ),
    `${textAt(72, 700, 'Floods renew the soil.')}% ${randomBytes(300_000).toString('hex')}`,
    textAt(72, 480, 'Deltas are built of silt.'),
    textAt(72, 700, 'Tides push salt upstream.'),
    textAt(72, 700, 'Lakes slow the current.'),
    `${textAt(72, 700, 'Wells reach hidden rivers.')}% ${randomBytes(300_000).toString('hex')}`,
  ];
  const pages = bodies.map((body, i) => {
    const page = typeof body === 'string' ? { content: body } : body;
    return {
      ...page,
      content: textAt(72, 750, 'The Life of Rivers', 9) + textAt(530, 750, `${i + 1}`, 9) + page.content,
    };
  });
  return makePdf({
    pages,
    outline: [
      { title: 'Sources', page: 3 },
      { title: 'Deltas', page: 6, top: 500 },
    ],
    catalogue: `/PageLabels << /Nums [0 << /S /r >> 2 << /S /D >>] >> /OpenAction << /S /JavaScript /JS (app.launchURL\\("${outside}/script"\\)) >>`,
  });
}

describeWithBrowser('a PDF', () => {
  let outside: Outside;
  const pdf = (path: string, content: Uint8Array) => ({ path, content, mimeType: 'application/pdf' });
  const stage = useStage({
    async archives(folder) {
      outside = await listen();
      const others = [
        pdf('scan.pdf', makePdf({ pages: [SCAN, SCAN] })),
        pdf('locked.pdf', makePdf({ pages: [''], locked: true })),
        pdf('cut.pdf', makePdf({ pages: [''] }).subarray(0, 60)),
        pdf('swollen.pdf', makePdf({ pages: [{ content: Buffer.alloc(51e6, ' ') }] })),
      ];
      const edition = (name: string, Date: string) =>
        writeArchive(
          join(folder, `${name}.zim`),
          [
            article('index', 'Course', '<p>Welcome.</p>'),
            pdf('rivers.pdf', book(name === NEW, outside.web)),
            ...(name === OLD ? others : []),
          ],
          { metadata: { Name: WORK, Date } },
        );
      return [await edition(OLD, '2026-01-01'), await edition(NEW, '2026-09-01')];
    },
  });
  afterAll(() => outside.close());

  async function open(device: Device, path: string) {
    await device.read(OLD, path);
    await device.field('Go to page').waitFor();
    return inPdf(device);
  }

  test('has pages, labels, an outline, links, zoom and dark pages, keeps the place, and is read aloud from it', async () => {
    const device = await stage.device();
    await device.page.addInitScript(standInVoices);
    const { sheet, word, goTo, isAt, expectPainted } = await open(device, 'rivers.pdf');
    await isAt('i');
    await sheet(1).getByRole('link', { name: 'Page 4' }).click();
    await isAt('4');
    await device.sees('6 of 9');
    await device.page.locator('.outline [aria-current]', { hasText: 'Deltas' }).waitFor();
    await eventually(async () => expect(await sheet(2).locator('canvas, span').count()).toBe(0));
    await device.page.goBack();
    await isAt('i');
    await device.follow('Sources');
    await isAt('1');
    await goTo('99');
    await device.sees('No such page');
    await goTo('5');
    await isAt('5');

    const before = (await word(7, 'Tides').boundingBox())!;
    await device.press('Zoom in');
    await eventually(async () =>
      expect((await word(7, 'Tides').boundingBox())!.width / before.width).toBeCloseTo(1.25, 1),
    );
    await isAt('5');
    const tint = () =>
      sheet(7)
        .locator('canvas')
        .evaluate((canvas) => getComputedStyle(canvas).filter);
    expect(await tint()).toContain('invert');
    await device.press('Dark pages');
    await eventually(async () => expect(await tint()).toBe('none'));
    await device.page.waitForFunction(() => history.state?.position >= 6 * 400_000);
    await device.reload();
    await isAt('5');
    await device.button('125%').waitFor();
    await device.article.getByRole('group', { name: 'Page 5' }).getByText('Tides').waitFor();

    await device.press('Read aloud');
    for (const sentence of ['Tides push salt upstream.', 'Lakes slow the current.']) {
      await expectPainted(sentence, 'postil-mark-blue');
      await device.page.waitForFunction((text) => (window as any).spoken.at(-1)?.text === text, sentence);
      await device.page.evaluate(() => (window as any).spoken.at(-1).onend());
    }
    await isAt('7');
  });

  test('is selected across lines, columns and pages, and its notes follow it to a new edition', async () => {
    const device = await stage.device();
    const { select, expectPainted, word, drag, layer, goTo, isAt } = await open(device, 'rivers.pdf/page/3');
    await select([3, 'slopes'], [3, 'another']);
    await device.press('Highlight yellow');
    await device.sees(
      'p. 1',
      device.card('slopes in spring, and water gathers in brooks that join one another'),
    );
    await select([3, 'current'], [4, 'sand']);
    await device.press('Highlight green');
    await device.card('current cuts into the outer bank and drops sand').waitFor();
    await expectPainted('current cuts into the outer bank and drops sand', 'postil-mark-green');

    await select([4, 'timed'], [4, 'sandglass.']);
    await device.press('Note');
    await device.field('Note').fill('How exact?');
    await device.press('Done');
    await device.pressIn('tools', 'Draw');
    await device.article.locator('xpath=parent::*[@data-postil-drawing]').waitFor();
    const { x, y, width, height } = (await word(4, 'inner').boundingBox())!;
    await drag([x, y + height], [x + width, y + height]);
    await layer(INK).waitFor();
    await device.press('Done');

    await device.turnTo(NEW, 'rivers.pdf/page/5');
    await expectPainted('current cuts into the outer bank and drops sand', 'postil-mark-green');
    await device.sees('p. 3', device.card('current cuts'));
    await eventually(async () => {
      const [ink, under] = [(await layer(INK).boundingBox())!, (await word(5, 'inner').boundingBox())!];
      expect(Math.hypot(ink.x - under.x, ink.y - under.y - under.height)).toBeLessThan(5);
    });
    await goTo('7');
    await isAt('7');
    await device.sees('Needs reattach', await device.openCard('How exact?'));
    await device.activate(device.button('Attach here').first());
    await isAt('3');
    await eventually(async () =>
      expect(await inPdf(device).painted('postil-activeMark')).toContain('knotted rope'),
    );
  });

  test('takes every kind of note on a phone that is offline, and a classmate gets them', async () => {
    const [first, second] = [await stage.server.register(), await stage.server.register()];
    const layerId = await stage.server.createGroup(first, [second], WORK);
    const [author, classmate] = [await stage.signedIn(first, PHONE), await stage.signedIn(second)];
    await author.enterGroup(layerId);
    await author.turnTo(OLD, 'rivers.pdf/page/3');
    const { select, word, expectPainted, sheet } = inPdf(author);
    await word(4, 'bank').waitFor();
    await author.setOffline(true);

    await select([3, 'Snow'], [3, 'melts']);
    await author.press('Highlight blue');
    await expectPainted('Snow melts');
    await select([3, 'brooks']);
    await author.pressIn('selection', 'Voice note');
    await author.field('Attach an audio file').setInputFiles({ name: 'memo', mimeType: '', buffer: tone(1) });
    await author.sees('0:01');
    await author.press('Close the notes');
    await select([3, 'valley']);
    await author.pressIn('selection', 'Link to another passage');
    await select([4, 'bank']);
    await author.press('Link to this passage');
    await author.pressIn('page', 'Note on the whole page');
    await author.field('Note').fill('Read this twice');
    await author.press('Done');
    await author.pressIn('page', 'Bookmark this page');
    await author.sees(/^p\. \d$/, author.card('Bookmark'));
    await author.look('pdf-notes');
    await author.press('Close the notes');

    const widthOf = async () => (await sheet(4).boundingBox())!.width;
    const before = await widthOf();
    await (await touch(author)).pinch([180, 300], 40, 80);
    await eventually(async () => expect((await widthOf()) / before).toBeCloseTo(2, 1));
    expect(await author.page.evaluate(() => visualViewport!.scale)).toBe(1);
    await author.setOffline(false);

    await classmate.enterGroup(layerId);
    await classmate.turnTo(OLD, 'rivers.pdf/page/3');
    const theirs = inPdf(classmate);
    await theirs.expectPainted('Snow melts');
    await theirs.expectPainted('brooks', 'postil-wavy');
    await theirs.expectPainted('valley bank', 'postil-dotted');
    await classmate.card('Read this twice').waitFor();
    await theirs.word(3, 'Snow').click();
    await classmate.field('Reply').fill('And glaciers?');
    await classmate.page.keyboard.press('Tab');
    await classmate.page.keyboard.press('Enter');
    await author.openNotes();
    await author.sees('And glaciers?', await author.openCard('Snow melts'));
  });

  test('that is a scan says so, and takes ink and a marked area, which a sidecar file carries', async () => {
    const [first, second] = [await stage.server.register(), await stage.server.register()];
    const device = await stage.signedIn(first);
    const { sheet, drag, layer } = await open(device, 'scan.pdf/page/2');
    await device.sees('This page has no text');
    await device.activate(device.button('Mark an area').first());
    await device.article.locator('xpath=parent::*[@data-postil-drawing]').waitFor();
    const page = (await sheet(2).boundingBox())!;
    const at = (x: number, y: number) => [page.x + x * page.width, page.y + y * page.height] as const;
    await drag(at(0.2, 0.2), at(0.6, 0.3));
    await device.press('Note');
    await device.field('Note').fill('This figure');
    await device.press('Done');
    await device.pressIn('tools', 'Draw');
    await device.article.locator('xpath=parent::*[@data-postil-drawing]').waitFor();
    const drawn = (await sheet(2).boundingBox())!;
    await drag(
      [drawn.x + 0.5 * drawn.width, drawn.y + 0.4 * drawn.height],
      [drawn.x + 0.7 * drawn.width, drawn.y + 0.5 * drawn.height],
    );
    await layer(INK).waitFor();
    await device.look('pdf-scan');

    const file = await eventually(async () => {
      const notes = await stage.server.call('GET', `/api/annotations/${WORK}/export`, first);
      expect(JSON.stringify(notes)).toMatch(/(?=.*This figure)(?=.*"strokes")/);
      return notes;
    });
    await stage.server.call('POST', `/api/annotations/${WORK}/import`, second, file);
    const phone = await stage.signedIn(second, PHONE);
    const theirs = await open(phone, 'scan.pdf/page/2');
    const shareOf = async (selector: string) => {
      const [box, whole] = [
        (await theirs.layer(selector).boundingBox())!,
        (await theirs.sheet(2).boundingBox())!,
      ];
      const shares = [
        (box.x - whole.x) / whole.width,
        (box.y - whole.y) / whole.height,
        box.width / whole.width,
      ];
      return shares.map((share) => Number(share.toFixed(1)));
    };
    expect([await shareOf('.area'), await shareOf(INK)]).toEqual([
      [0.2, 0.2, 0.4],
      [0.5, 0.4, 0.2],
    ]);
    await phone.sees('p. 2', await phone.openCard('This figure'));
  });

  test('is read by ranges, and says which page is out of reach until it is back', async () => {
    const device = await stage.device();
    // So that the rest of the file is not read ahead.
    await device.context.addInitScript(() =>
      Object.defineProperty(navigator, 'connection', { value: { saveData: true } }),
    );
    const { goTo, word, sheet } = await open(device, 'rivers.pdf');
    await word(2, 'river').waitFor();
    await device.page.route('**/content/**', (route) => route.abort());
    await goTo('7');
    const remark = () => sheet(9).evaluate((element) => getComputedStyle(element, '::after').content);
    await eventually(async () => expect(await remark()).toContain('not on this device'));
    await device.page.unrouteAll();
    await word(9, 'Wells').waitFor();
    expect(await remark()).toBe('none');
  });

  test('that is locked, damaged or too large says so, and the rest of the archive works', async () => {
    const device = await stage.device();
    await device.goto(`/read/${OLD}/locked.pdf`);
    await device.sees('locked.pdf needs a password');
    await device.navigate(`/read/${OLD}/cut.pdf`);
    await device.sees('cut.pdf is damaged');
    await device.navigate(`/read/${OLD}/index`);
    await device.articleShown('Welcome');
    const parts = await fetch(`${stage.server.url}/api/library/${OLD}/parts/swollen.pdf`);
    expect(await parts.text()).toContain('unpacks to more than 50 MB');
  });

  test('costs nothing until one is opened, and then opens with no server', async () => {
    const device = await stage.device(undefined, { secure: true });
    const kept = () =>
      device.page.evaluate(async () => {
        const stores = await Promise.all(
          (await caches.keys()).map(async (name) => (await caches.open(name)).keys()),
        );
        return stores.flat().map(({ url }) => url.replace(/.*?\/(?=assets)/, ''));
      });
    const requested: string[] = [];
    device.context.on('request', (request) => requested.push(request.url()));
    await device.read(OLD, 'index');
    await device.page.waitForFunction(() => navigator.serviceWorker.controller);
    expect([...requested, ...(await kept())].filter((url) => url.includes('assets/pdf'))).toEqual([]);

    await device.turnTo(OLD, 'rivers.pdf/page/2');
    await inPdf(device).word(2, 'river').waitFor();
    await device.readyForOffline();
    const { pdfFiles } = await stage.server.call('GET', '/release.json');
    await eventually(async () => expect(await kept()).toEqual(expect.arrayContaining(pdfFiles)), 60_000);
    await device.context.setOffline(true);
    await device.reload();
    await inPdf(device).word(2, 'river').waitFor();
  });

  test('in an archive on the device opens, and is searched, with no server on plain HTTP', async () => {
    const device = await stage.device();
    await device.goto(`/plan?archive=${NEW}`);
    await device.press(/Download all/);
    await device.sees('It is on this device');
    await device.page.waitForFunction(() =>
      Object.keys(sessionStorage).some((key) => key.endsWith('pdf-code-kept')),
    );
    await device.setOffline(true);
    await device.navigate(`/read/${NEW}/rivers.pdf`);
    await device.field('Go to page').waitFor();
    await device.press('Find');
    await device.page.keyboard.type('HIDDEN river');
    await device.sees('1 of 1');
    await inPdf(device).expectPainted('hidden rivers.', 'postil-found');
  });

  test("reaches no host, the app's own included, and finds nothing of the app's storage", async () => {
    const device = await stage.device();
    const { sheet } = await open(device, 'rivers.pdf');
    await sheet(1)
      .getByRole('link', { name: `${outside.web}/link` })
      .click();
    await device.sees('This link leaves the archive');

    /** Gives what was let through. The page and a worker each try every way that they have. */
    async function tryToReach(hosts: string[]) {
      const inWorker = (code: string) =>
        new Promise((resolve, reject) => {
          const source = `(async () => { ${code} })().then(() => postMessage(1), () => postMessage(0))`;
          new Worker(URL.createObjectURL(new Blob([source]))).onmessage = ({ data }) =>
            data ? resolve(0) : reject();
        });
      const loads = (tag: string, src: string) =>
        new Promise((onload, onerror) =>
          document.body.append(Object.assign(document.createElement(tag), { src, onload, onerror })),
        );
      const attempts: Record<string, () => unknown> = {
        storage: () => localStorage.length,
        app: () => top!.document,
      };
      for (const host of hosts)
        Object.assign(attempts, {
          [`${host} fetch`]: () => fetch(`${host}/fetch`, { mode: 'no-cors' }),
          [`${host} worker`]: () => inWorker(`await fetch('${host}/worker', { mode: 'no-cors' })`),
          [`${host} import`]: () => inWorker(`importScripts('${host}/import')`),
          [`${host} image`]: () => loads('img', `${host}/image`),
          [`${host} script`]: () => loads('script', `${host}/script`),
          [`${host} font`]: () => new FontFace('F', `url(${host}/font)`).load(),
        });
      const results = await Promise.allSettled(Object.values(attempts).map(async (attempt) => attempt()));
      return Object.keys(attempts).filter((_, i) => results[i]!.status === 'fulfilled');
    }
    expect(await (await shownFrame(device.page)).evaluate(tryToReach, [outside.web, device.url])).toEqual([]);
    expect([...outside.heard]).toEqual([]);

    // The same attempts get through from a page that is not held in.
    const control = await device.context.newPage();
    await control.route('**/control', (route) => route.fulfill({ contentType: 'text/html', body: '<body>' }));
    await control.goto(`${outside.web}/control`);
    expect(await control.evaluate(tryToReach, [outside.web])).toEqual(
      expect.arrayContaining(['storage', 'app']),
    );
    expect([...outside.heard]).toEqual(
      expect.arrayContaining(['fetch', 'worker', 'import', 'image', 'script', 'font']),
    );
  });
});
