import { copyFileSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { APPLICATION } from '../frame/application';
import { WITH_ADMIN } from '../mirror/admin';
import { article, temporaryFolder, writeArchive } from '../support/archives';
import { describeWithBrowser, PHONE, SHOWN_FRAME } from '../support/browser';
import { describeWithSharedData, hasSharedData, sharedPath } from '../support/shared-data';
import { eventually } from '../support/wait';
import type { Device } from './device';
import { useStage } from './stage';

const library = temporaryFolder();
const PROSE =
  'A lever is a bar that turns about a fixed point, and lets a small force move a large load. '.repeat(3);
const PAGES = [
  ...APPLICATION,
  { path: 'forward', content: `<script>location.replace('plain')</script>` },
  { path: 'empty', content: '<title>Empty</title><div></div>' },
  { path: 'broken', content: '<title>Broken</title><script type="module" src="missing.js"></script>' },
  { path: 'runaway', content: `<title>Runaway</title><script>location['href'] = 'about:blank'</script>` },
  article(
    'lever',
    'Lever',
    `<p>${PROSE}</p><p>The fulcrum stays still.</p><script>var isRunning = true</script>`,
  ),
  article('data', 'Data', '<p>Only data.</p><script type="application/ld+json">{}</script>'),
];
const edition = (folder: string, name: string) =>
  writeArchive(join(folder, `${name}.zim`), PAGES, {
    metadata: { Name: 'course', Date: `${name.slice(-7)}-01` },
  });

const inside = (device: Device) =>
  device.page.frameLocator(SHOWN_FRAME).frameLocator('iframe').locator('body');

describeWithBrowser('an archive that its scripts build', () => {
  const stage = useStage({
    env: WITH_ADMIN,
    async archives() {
      await edition(library, 'course_2026-01');
      return [library, ...(hasSharedData ? [sharedPath('samples/archives/case_spa.zim')] : [])];
    },
  });

  describeWithSharedData('the sample', () => {
    test('offers its scripts, and then shows a title’s lesson, a route and a lazy part', async () => {
      const device = await stage.device(PHONE);
      await device.read('case_spa', 'index/lesson');
      await device.sees('This page needs its scripts');
      await device.look('scripts-offer');
      await device.press('Turn scripts on');
      await device.sees('Lesson from a JSON file.', inside(device));
      await device.look('scripts-on');
      await device.navigate('/read/case_spa/index.html');
      await device.follow('plain', inside(device));
      await device.sees('Plain route is shown.', inside(device));
      await device.page.waitForURL(/#%2Fplain$/);
      await device.press('Back');
      await device.press('chunk', inside(device));
      await device.sees('Lesson from a lazy chunk.', inside(device));
    });
  });

  test('its routes are in the address, so Back and a reload keep the place', async () => {
    const device = await stage.device();
    const isAt = async (text: string, fragment: string) => {
      await device.sees(new RegExp(`^At ${text}$`), inside(device));
      await device.page.waitForURL(({ hash }) => decodeURIComponent(hash) === fragment);
    };
    await device.read('course', 'router');
    await device.sees('Parts of this page may show only with its scripts on');
    await device.look('scripts-notice');
    await device.press('Turn scripts on');
    await device.follow('Link', inside(device));
    await isAt('#/link', '#/link');
    await device.press('Push', inside(device));
    await isAt('#/pushed with state', '#/pushed');
    await device.press('Hash', inside(device));
    await isAt('#/hash', '#/hash');
    await device.press('Back');
    await isAt('#/pushed with state', '#/pushed');
    await device.press('Return', inside(device));
    await isAt('#/link', '#/link');
    await device.reload();
    await isAt('#/link', '#/link');
    await device.press('Unseen', inside(device));
    await isAt('#/unseen', '#/unseen');
    await device.press('Leave', inside(device));
    await device.articleShown('No script here.');
  });

  test('no page stays empty without saying why', async () => {
    const device = await stage.device();
    await device.read('course', 'empty');
    await device.sees('The archive has nothing on this page');
    await device.turnTo('course_2026-01', 'runaway');
    await device.press('Turn scripts on');
    await device.sees('This page’s scripts tried to leave it, and were stopped.');
    await device.navigate('/read/course_2026-01/broken');
    await device.sees('This page’s scripts have shown nothing yet');
    await device.look('scripts-blank');
    expect(device.errors.splice(0)).toEqual([expect.stringContaining('missing.js')]);
    // Nobody has touched the frame, so the script may not turn the page itself.
    await device.page.addInitScript(
      'Object.defineProperty(UserActivation.prototype, "isActive", { value: false })',
    );
    await device.goto('/read/course_2026-01/forward');
    await device.press('Go there');
    await device.articleShown('No script here.');
    await device.page.route('**/enclosure.html', (route) => route.abort());
    await device.navigate('/read/course_2026-01/abilities');
    await device.sees('Scripts cannot run safely here');
  });

  test('the margin takes page notes, bookmarks and replies while they run', async () => {
    const member = await stage.server.register();
    const device = await stage.signedIn(member);
    await device.enterGroup(await stage.server.createGroup(member, [], 'course'));
    await device.turnTo('course_2026-01', 'lever');
    await device.writeNote('fulcrum', 'The pivot');
    expect(await device.button('Turn scripts on').count()).toBe(0);
    await device.pressIn('tools', 'Text size and theme');
    await device.dialog.getByRole('checkbox').check();
    await device.press('Close', device.dialog);
    await device.sees('This page’s scripts are running');
    await device.press('Bookmark this page');
    await device.press('Note on the whole page');
    await device.field('Note').pressSequentially('Try it with a ruler');
    await device.press('Done');
    const card = await device.openCard('The pivot');
    await device.field('Reply', card).fill('Also called a hinge');
    await device.field('Reply', card).press('Tab');
    await device.page.keyboard.press('Enter');
    await card.locator('textarea:focus').waitFor();
    await device.sees('Also called a hinge', card);
    await device.look('scripts-margin');
    const held = await inside(device).evaluate(() => [
      (window as any).isRunning,
      CSS.highlights.size,
      document.documentElement.outerHTML,
    ]);
    expect(held).toEqual([true, 0, expect.not.stringMatching(/pivot|ruler|hinge/)]);
    await device.press('Turn scripts off');
    await device.expectPainted(['fulcrum']);
    expect(await device.page.locator('.note-card').count()).toBe(3);
  });

  test('an admin turns them on for a work and its later editions, but not for a file that borrows its name', async () => {
    const { server } = stage;
    const [admin, learner] = [await server.login('admin'), await server.register()];
    const turn = async (method: string, as, work = 'course') =>
      (await server.request(method, `/api/admin/works/${work}/scripts`, { as })).status;
    const scripted = async () =>
      (await server.call('GET', '/api/library')).archives
        .filter((each) => each.runsScripts)
        .map(({ name }) => name)
        .sort();
    expect([
      await turn('PUT', undefined),
      await turn('PUT', learner),
      await turn('PUT', admin, 'none'),
    ]).toEqual([401, 403, 404]);

    const office = await stage.signedIn(admin);
    await office.read('course', 'abilities');
    await office.sees('This page needs its scripts');
    await office.look('scripts-offer-admin');
    await office.press('Turn on for everyone');
    await office.sees('This page’s scripts are running');
    expect(await turn('PUT', admin)).toBe(204);
    const elsewhere = join(library, '.elsewhere');
    mkdirSync(elsewhere);
    copyFileSync(await edition(elsewhere, 'course_2026-02'), join(library, 'course_2026-02.zim'));
    await eventually(
      async () => expect(await scripted()).toEqual(['course_2026-01', 'course_2026-02']),
      30_000,
    );

    const phone = await stage.device(PHONE);
    await phone.read('course_2026-02', 'router');
    await phone.sees('At home', inside(phone));
    await phone.turnTo('course_2026-02', 'data');
    await phone.select('Only data');
    await phone.goto('/');
    const choosing = phone.page.waitForEvent('filechooser');
    await phone.press('Open a file');
    await (await choosing).setFiles(await edition(elsewhere, 'course_2030-01'));
    await phone.button('Turn scripts on').waitFor();

    await office.navigate('/admin/editions');
    const choice = office.page.getByRole('checkbox', { checked: true, name: /Run its scripts/ });
    await choice.waitFor();
    await office.look('scripts-admin');
    await choice.click();
    await eventually(async () => expect(await scripted()).toEqual([]));
    const { entries } = await server.call('GET', '/api/admin/audit', admin);
    expect(entries.map(({ action }) => action).filter((action) => action.startsWith('scripts.'))).toEqual([
      'scripts.off',
      'scripts.on',
    ]);
  });
});
