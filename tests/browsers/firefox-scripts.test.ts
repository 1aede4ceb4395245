import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { APPLICATION, FOUND } from '../frame/application';
import { LEAKS, leakyPage, NAVIGATIONS } from '../frame/leaky-pages';
import { listen, type Outside } from '../frame/outside';
import { temporaryFolder, writeArchive } from '../support/archives';
import { startServer, type TestServer } from '../support/server';
import { eventually } from '../support/wait';
import { describeWithFirefox, type Firefox, startFirefox } from './firefox';

/** A link that gets its address only as the mouse goes down on it, out of sight of the frame's observer. */
const trap = ({ hinted }: Outside) => `<div id="trap"></div><script>
const link = Object.assign(document.createElement('a'), { textContent: 'Press', style: 'display:block;height:99px' });
trap.attachShadow({ mode: 'closed' }).append(link);
link.onmousedown = () => (link.href = '${hinted}');
link.onmouseup = () => { link.removeAttribute('href'); document.body.dataset.pressed = 'yes'; };
document.body.dataset.ready = 'yes';
</script>`;

const folder = temporaryFolder();

describeWithFirefox('an archive’s scripts in Firefox', () => {
  let [firefox, server, outside]: [Firefox, TestServer, Outside] = [] as never;
  const said = (name: string, timeoutMs?: number) =>
    eventually(async () => {
      const value = await firefox.inArticle(`return document.body.dataset.${name}`);
      expect(value).toBeTruthy();
      return value;
    }, timeoutMs);
  /** Now and then the driver's click reaches nothing in the frame, so it is repeated until it shows. */
  const clickUntil = (selector: string, shows: (timeoutMs: number) => Promise<unknown>) =>
    eventually(async () => {
      await firefox.clickInArticle(selector);
      await shows(8000);
    });
  const open = (path: string) => firefox.navigate(`/read/course/${path}`);

  beforeAll(async () => {
    outside = await listen();
    const pages = [
      ...APPLICATION,
      { path: 'leaky', content: leakyPage(outside) },
      { path: 'trap', content: trap(outside) },
      ...Object.entries(NAVIGATIONS).map(([path, page]) => ({
        path,
        content: `${page(`${outside.web}/${path}`)}<p>Still at ${path}<script>document.body.dataset.${path} = 'ran'</script>`,
      })),
    ];
    server = await startServer({ args: [await writeArchive(join(folder, 'course.zim'), pages)] });
    firefox = await startFirefox();
    await firefox.open(`http://school.test:${server.port}/read/course/abilities`);
    await firefox.press('Turn scripts on');
  });
  afterAll(async () => {
    await firefox?.close();
    await server?.stop();
    outside.close();
  });

  test('run as an application', async () => {
    expect(JSON.parse(await said('found'))).toEqual(FOUND);
  });

  test('keep their routes in the address', async () => {
    const isAt = async (text: string, fragment: string) => {
      await firefox.seesInArticle(`At ${text}\n`);
      await eventually(async () =>
        expect(decodeURIComponent(await firefox.run('return location.hash'))).toBe(fragment),
      );
    };
    const press = async (name: string, text: string, fragment: string) => {
      await clickUntil(`//*[text()="${name}"]`, (timeoutMs) =>
        eventually(
          async () =>
            expect(await firefox.inArticle('return document.body.innerText')).toContain(`At ${text}\n`),
          timeoutMs,
        ),
      );
      await isAt(text, fragment);
    };
    await open('router');
    await firefox.seesInArticle('At home');
    // So that the first press in the frame is on a link.
    await firefox.click('[role=combobox]');
    await press('Link', '#/link', '#/link');
    await press('Push', '#/pushed with state', '#/pushed');
    await firefox.press('Back');
    await isAt('#/link', '#/link');
    await firefox.press('Back');
    await isAt('home', '');
    await press('Unseen', '#/unseen', '#/unseen');
    await clickUntil('//*[text()="Other page"]', (timeoutMs) => said('found', timeoutMs));
  });

  test('reach no outside host, though the same pages do when unconfined', async () => {
    for (const path of Object.keys(NAVIGATIONS)) {
      await open(path);
      await said(path);
      await firefox.seesInArticle(`Still at ${path}`);
    }
    await open('trap');
    await said('ready');
    await clickUntil('#trap', (timeoutMs) => said('pressed', timeoutMs));
    await open('leaky');
    await said('tried');
    expect(await firefox.inArticle('return document.querySelectorAll("link, iframe, object").length')).toBe(
      0,
    );

    // That page stays open while the control runs, which gives a slow leak as long as the control needs.
    const [control, pressed] = [await listen(), await listen()];
    const unconfined = [
      trap(pressed),
      leakyPage(control),
      ...Object.entries(NAVIGATIONS).map(([name, page]) => page(`${control.web}/${name}`)),
    ];
    const site = createServer(({ url }, reply) =>
      reply.setHeader('content-type', 'text/html').end(unconfined[Number(url!.slice(1))]),
    );
    await new Promise<void>((resolve) => site.listen(0, '127.0.0.1', resolve));
    try {
      const [first, ...others] = unconfined.map(
        (_page, at) => `http://school.test:${(site.address() as AddressInfo).port}/${at}`,
      );
      await firefox.send('/window', { handle: (await firefox.send('/window/new', {})).handle });
      await firefox.open(first!);
      await eventually(async () => {
        await firefox.click('#trap');
        expect(await firefox.run('return document.body.dataset.pressed')).toBe('yes');
      });
      // The driver can wait for ever on a page that leaves as it loads, so it is kept out of these.
      await firefox.run('for (const url of arguments[0]) open(url, "", "noopener")', others);
      // Firefox does neither of these two here, even unconfined.
      const leaks = LEAKS.filter((leak) => leak !== 'ping' && leak !== 'prefetch');
      await eventually(() => expect(leaks.filter((leak) => !control.heard.has(leak))).toEqual([]));
      await eventually(() => expect([...pressed.heard]).toEqual(['preconnect']));
    } finally {
      for (const each of [site, control, pressed]) each.close();
    }
    expect([...outside.heard]).toEqual([]);
  });
});
