import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { article, writeArchive } from '../support/archives';
import { describeWithBrowser, DESKTOP, PHONE, shownFrame } from '../support/browser';
import { describeWithSharedData, sharedPath } from '../support/shared-data';
import { eventually } from '../support/wait';
import { useStage } from './stage';

describeWithBrowser('archives in the reader', () => {
  describeWithSharedData('real ones', () => {
    const stage = useStage({ archives: () => [sharedPath('zims')] });

    test.each([
      ['desktop', DESKTOP],
      ['phone', PHONE],
    ])(
      'each opens from its cover on a %s',
      async (_name, screen) => {
        const { archives, problems } = await stage.server.call('GET', '/api/library');
        expect({ count: archives.length, problems }).toEqual({ count: 13, problems: [] });
        const device = await stage.device(screen);
        await device.goto('/');
        await device.sees('Ray Charles');
        await device.look('library');
        for (const { name, mainPath } of archives) {
          await device.sees('Ray Charles');
          await device.page.$$eval('details.editions', (all) =>
            all.forEach((each) => each.setAttribute('open', '')),
          );
          await device.activate(device.page.locator(`a[href="/read/${encodeURIComponent(name)}/"]`).first());
          if (mainPath) await device.articleShown();
          else await device.sees('This archive has no main page');
          expect([name, await device.button('Turn scripts on').count()]).toEqual([name, 0]);
          await device.look(`archive-${name.replace(/\W/g, '_')}`);
          await device.follow('Postil library');
        }
      },
      240_000,
    );
  });

  describe('one with scripts and mathematics', () => {
    let outsideConnections = 0;
    const outside = createServer().on('connection', () => outsideConnections++);
    beforeAll(() => new Promise<void>((resolve) => outside.listen(0, '127.0.0.1', resolve)));
    afterAll(() => void outside.close());

    const stage = useStage({
      async archives(folder) {
        const elsewhere = `http://127.0.0.1:${(outside.address() as AddressInfo).port}/`;
        const script = `
          const reads = [() => top.document.cookie, () => top.localStorage.length, async () => (await indexedDB.databases()).length,
            () => fetch('/api/auth/me', { credentials: 'include' }).then((reply) => reply.ok),
            () => fetch('${elsewhere}', { mode: 'no-cors' }).then((reply) => reply.type === 'opaque')];
          Promise.allSettled(reads.map(async (read) => read())).then((results) => {
            document.querySelector('p').textContent = 'Found ' + results.filter(({ value }) => value).length;
          });`;
        const pages = [
          article('index', 'Quiz', `<p>Not run</p><img src="${elsewhere}"><script>${script}</script>`),
          article(
            'Sum',
            'Sum',
            '<p>So <span class="math-container">$\\sum_{k=1}^n k = \\frac{n(n+1)}{2}$</span> holds.</p>',
          ),
        ];
        return [await writeArchive(join(folder, 'quiz.zim'), pages)];
      },
    });

    test('a script finds neither the app’s storage, nor its sign-in, nor another host', async () => {
      const device = await stage.signedIn(await stage.server.register());
      await device.read('quiz', 'index');
      await device.sees('Not run', device.article);
      await device.pressIn('tools', 'Text size and theme');
      await device.dialog.getByRole('checkbox').check();
      await device.press('Close');
      await eventually(async () =>
        expect(await (await shownFrame(device.page)).innerText('p', { timeout: 1000 })).toBe('Found 0'),
      );
      await device.look('scripts');

      await device.goto('/api/library/quiz/content/index');
      expect(await device.page.innerText('p')).toBe('Not run');
      expect(outsideConnections).toBe(0);
    });

    test('a formula is typeset', async () => {
      const device = await stage.device(PHONE);
      await device.read('quiz', 'Sum');
      await device.article.locator('math mfrac').waitFor();
      await device.look('mathematics');
    });
  });
});
