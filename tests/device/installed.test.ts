import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { type AddressInfo, connect } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { Device } from '../e2e/device';
import { useStage } from '../e2e/stage';
import { BOOK, temporaryFolder } from '../support/archives';
import { describeWithBrowser, launchProfile, PHONE } from '../support/browser';
import { PASSWORD } from '../support/server';
import { eventually } from '../support/wait';
import { cardOf, followInArticle, isInView, lookAtEveryWidth, openByTitle, takePack } from './steps';

const KEPT = 'Postil is kept on this device';

/** Stands before a server, to change its release, hold its sockets back, and fail each of `failing` once. */
async function startFront(port: number) {
  const front = {
    isUpgraded: false,
    passesSockets: false,
    failing: [] as RegExp[],
    port: 0,
    close: () => {},
  };
  const server = createServer((incoming, reply) => {
    const { method, url: path } = incoming;
    if (front.failing[0]?.test(path!) && front.failing.shift()) return void reply.writeHead(502).end();
    const { 'accept-encoding': _encoding, 'if-none-match': _tag, ...headers } = incoming.headers;
    const onward = request({ host: '127.0.0.1', port, method, path, headers }, async (answer) => {
      let body: Buffer | string = await buffer(answer);
      if (front.isUpgraded && path === '/') body = String(body).replace('<html', '<html data-release="next"');
      if (front.isUpgraded && path === '/service-worker.js')
        body = String(body).replace(/version:./, '$&next');
      reply
        .writeHead(answer.statusCode!, { ...answer.headers, 'content-length': Buffer.byteLength(body) })
        .end(body);
    });
    incoming.pipe(onward.on('error', () => reply.destroy()));
  }).on('upgrade', ({ url, headers }, near) => {
    if (!front.passesSockets) return near.destroy();
    const far = connect(port, '127.0.0.1').on('error', () => near.destroy());
    const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
    far.write(`GET ${url} HTTP/1.1\r\n${lines.join('')}\r\n`);
    near
      .on('error', () => far.destroy())
      .pipe(far)
      .pipe(near);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  front.port = (server.address() as AddressInfo).port;
  front.close = () => server.close().closeAllConnections();
  return front;
}

describeWithBrowser('one person’s devices', () => {
  const profile = temporaryFolder();
  const stage = useStage();

  test('the installed app starts with no server, reads, searches and annotates a pack, then merges', async () => {
    const user = await stage.server.register();
    const url = `http://localhost:${stage.server.port}`;
    const startBrowser = async () => Device.inProfile(await launchProfile(profile, PHONE), url, true);
    let phone = await startBrowser();
    try {
      await phone.signIn(user.username);
      await phone.follow('Take offline', cardOf(phone, 'On the server', BOOK.title));
      await takePack(phone, 'River', 1);
      await phone.follow('Read it');
      await followInArticle(phone, 'Delta');
      await phone.articleShown('low land');
      await phone.goto('/storage');
      await phone.sees(KEPT);
      await phone.press('Ask the browser to keep it');
      await phone.sees('The browser said no');
      const devtools = await phone.context.newCDPSession(phone.page);
      expect(await devtools.send('Page.getInstallabilityErrors')).toEqual({ installabilityErrors: [] });
      await devtools.send('Browser.grantPermissions', { origin: url, permissions: ['durableStorage'] });
      await phone.press('Try again');
      await phone.sees('The browser will not clear');
      const { start_url } = JSON.parse((await devtools.send('Page.getAppManifest')).data!);

      const desktop = await stage.signedIn(user);
      await desktop.read(BOOK.name, 'River');
      await desktop.highlight('melting snow');
      await desktop.status('All saved');

      await stage.server.kill('SIGTERM');
      // A browser empties this cache at will.
      await devtools.send('Network.clearBrowserCache');
      await phone.context.close();
      phone = await startBrowser();
      await phone.page.goto(new URL(start_url, url).href);
      await phone.articleShown('low land');
      await openByTitle(phone, 'estu', 'Estuary');
      await phone.articleShown('the tide mixes');

      await openByTitle(phone, 'waters -tide', 'Search the text for “waters -tide”');
      await phone.sees('1 result');
      await phone.look('pack-search');
      await phone.follow(/^River/, phone.page.getByRole('list', { name: 'Results' }));
      await phone.articleShown('half a continent');
      await phone.writeNote('a natural stream', 'Written on the bus.');
      await phone.status('Offline, 1 unsent');
      await desktop.highlight('wide bends');

      await stage.server.start();
      for (const device of [phone, desktop]) {
        await device.page.evaluate(() => dispatchEvent(new Event('online')));
        await device.status('All saved');
      }
      for (const device of [phone, desktop]) {
        await device.expectPainted(['a natural stream', 'melting snow', 'wide bends']);
      }
      await desktop.sees('Written on the bus.');
      expect(phone.errors).toEqual([]);
    } finally {
      await phone.context.close();
    }
  }, 240_000);

  test('a first install that the line cuts off is finished without being asked', async () => {
    const front = await startFront(stage.server.port);
    front.failing = [/greek-wght/, /service-worker/];
    try {
      const device = await stage.device(undefined, { secure: true, port: front.port });
      await device.goto('/storage');
      await device.readyForOffline();
      await device.sees(KEPT);
      expect(front.failing).toEqual([]);
    } finally {
      front.close();
    }
  });

  test('an update waits to be asked for, and keeps what is unsent', async () => {
    const user = await stage.server.register();
    const front = await startFront(stage.server.port);
    try {
      const device = await stage.device(undefined, { secure: true, port: front.port });
      await device.goto('/sign-in');
      await device.fillAccount(user.username, 'Sign in');
      await device.follow('Storage');
      await device.sees(KEPT);
      await device.read(BOOK.name, 'River');
      await device.highlight('melting snow');
      // As getting a model does.
      const { engineFiles } = await stage.server.call('GET', '/release.json');
      await device.page.evaluate(async (name) => void (await (await fetch(name)).blob()), engineFiles[0]);

      front.isUpgraded = true;
      await device.page.evaluate(() => dispatchEvent(new Event('online')));
      await device.sees('A new version of Postil is ready');
      expect(await device.page.locator('[data-release=next]').count()).toBe(0);
      await device.press('Update now');
      await device.page.locator('[data-release=next]').waitFor();
      await device.articleShown();
      await device.expectPainted(['melting snow']);
      const keptForUpdate = await device.page.evaluate(async () => {
        const cache = await caches.open((await caches.keys()).find((name) => name.includes('next'))!);
        return (await cache.keys()).map(({ url }) => new URL(url).pathname.slice(1));
      });
      expect(keptForUpdate).toEqual(expect.arrayContaining(engineFiles));

      const exported = () => stage.server.call('GET', `/api/annotations/${BOOK.work}/export`, user);
      expect((await exported()).total).toBe(0);
      front.passesSockets = true;
      await device.page.evaluate(() => dispatchEvent(new Event('online')));
      await eventually(async () => expect((await exported()).total).toBe(1));
    } finally {
      front.close();
    }
  });

  test('a phone with a wrong clock signs in by QR code, and each device goes on where the other stopped', async () => {
    const desktop = await stage.signedIn(await stage.server.register());
    await desktop.read(BOOK.name, 'River');
    await desktop.locate('On day 20 ');
    await desktop.article.getByText('On day 20 ').evaluate((element) => element.scrollIntoView());
    await desktop.page.waitForFunction(() => history.state?.position > 1500);
    await desktop.follow('Postil library');
    await desktop.activate(desktop.page.locator('.account-link'));
    await desktop.press('Sign in another device');
    const link = await desktop.field('Sign-in link').inputValue();
    await desktop.look('pairing');

    const phone = await stage.device(PHONE);
    await phone.context.clock.setSystemTime(Date.now() - 200 * 86_400_000);
    await phone.page.goto(link);
    await phone.button(/^Sign in as/).waitFor();
    await phone.look('pair');
    await phone.press(/^Sign in as/);
    await desktop.page.getByRole('dialog').waitFor({ state: 'detached' });
    const recent = (device: Device) => device.page.getByRole('region', { name: 'Continue reading' });
    await phone.follow(/^River/, recent(phone));
    await phone.articleShown();
    await eventually(async () => expect(await isInView(phone, 'On day 20 ')).toBe(true));

    await followInArticle(phone, 'estuary');
    await phone.articleShown('the tide mixes');
    await phone.follow('Postil library');
    await lookAtEveryWidth(phone, 'continue');
    await eventually(async () => {
      await desktop.goto('/');
      await recent(desktop).getByText('Estuary').waitFor({ timeout: 3000 });
    });
    expect(await recent(desktop).locator('.visit > :first-child').allInnerTexts()).toEqual([
      'Estuary',
      'River',
    ]);
  });

  test('people share a device with no network, and none sees or loses another’s unsent notes', async () => {
    const [first, second] = [await stage.server.register(), await stage.server.register()];
    const device = await stage.device();
    const signOut = async () => {
      await device.activate(device.page.locator('.account-link'));
      await device.press('Sign out');
      const warning = await device.dialog.innerText();
      await device.press('Sign out', device.dialog);
      return warning;
    };
    const switchTo = async ({ username }: typeof first, password = PASSWORD) => {
      await device.press(username);
      await device.page.keyboard.type(`${password}\n`);
    };
    const isHere = ({ username }: typeof first) =>
      device.page.locator('.account-link', { hasText: username }).waitFor();
    await device.goto('/sign-in');
    for (const user of [second, first]) {
      await device.page.getByLabel('Remember me here').check();
      await device.fillAccount(user.username, 'Sign in');
      await device.follow(BOOK.title);
      await followInArticle(device, 'River');
      await device.articleShown('half a continent');
      if (user === second) await signOut();
    }

    await device.setOffline(true);
    await device.writeNote('a natural stream', 'For my eyes only.');
    expect(await signOut()).toMatch(/1 note .* not on the server yet/);
    await lookAtEveryWidth(device, 'switch');
    await switchTo(second, 'a wrong guess');
    await device.sees('That is not the password');
    await device.field('Password').clear();
    await switchTo(second);
    await isHere(second);
    await device.page.goBack();
    await device.articleShown('half a continent');
    await device.highlight('wide bends');
    await device.expectPainted(['wide bends']);
    expect(await device.page.content()).not.toContain('For my eyes only');

    const notesOf = async (user: typeof first) =>
      JSON.stringify(
        (await stage.server.call('GET', `/api/annotations/${BOOK.work}/export`, user)).first?.items ?? [],
      );
    await device.setOffline(false);
    await device.status('All saved');
    expect(await notesOf(second)).toContain('wide bends');
    expect((await notesOf(first)) + (await notesOf(second))).not.toContain('For my eyes only');

    await signOut();
    await switchTo(first);
    await isHere(first);
    await eventually(async () => expect(await notesOf(first)).toContain('For my eyes only'));

    // A sign-in that the server ends, as a password reset does, must not cost the outbox.
    await device.read(BOOK.name, 'River');
    await device.setOffline(true);
    await device.highlight('melting snow');
    await stage.server.call('POST', '/api/auth/password', first, { current: PASSWORD, password: PASSWORD });
    await device.setOffline(false);
    await device.sees('You were signed out');
    await device.reload();
    await device.follow('Sign in again');
    await switchTo(first);
    await eventually(async () => expect(await notesOf(first)).toContain('melting snow'));
  });
});
