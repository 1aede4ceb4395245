import type { Route } from 'playwright-core';
import { BOOK } from '../support/archives';
import { describeWithBrowser, PHONE } from '../support/browser';
import { useStage } from './stage';

const cut = (route: Route) => route.abort('connectionreset');

describeWithBrowser('requests fail while the device believes that it is online', () => {
  const stage = useStage();

  test('the language, the article and the other screens all come later, unasked', async () => {
    const device = await stage.device({ ...PHONE, locale: 'fr' });
    await device.page.route('**/fr-*.json', cut, { times: 2 });
    await device.page.route('**/document/River', cut);
    let tries = 0;
    await device.page.route('**/lazy-screens-*.js', (route) => {
      if (++tries === 1) return cut(route);
      return tries === 2 ? route.fulfill({ status: 502 }) : route.continue();
    });
    await device.goto(`/read/${BOOK.name}/River`);
    await device.button('Réessayer').waitFor();
    await device.page.unroute('**/document/River');
    await device.articleShown('natural stream');
    await device.readyForOffline();
    expect(tries).toBe(3);
  });

  test('a part of the app that does not arrive is named, and another try keeps an invitation', async () => {
    const owner = await stage.server.register();
    const layerId = await stage.server.createGroup(owner, [], BOOK.work);
    const code = await stage.server.invite(layerId, owner);
    const device = await stage.device(PHONE);
    const parts = { app: '**/App-*.js', screen: '**/lazy-screens-*.js' };
    for (const part of Object.values(parts)) await device.page.route(part, cut);
    await device.goto(`/join#${code}`);
    for (const [name, part] of Object.entries(parts)) {
      await device.sees('Part of the app could not be loaded');
      await device.look(`missing-${name}`);
      await device.page.unroute(part);
      await Promise.all([device.page.waitForEvent('load'), device.press('Try again')]);
    }
    await device.sees(`This group annotates ${BOOK.title}`);
  });

  test('if the code for syncing does not come, the status says so, and what was written is sent after a reload', async () => {
    const device = await stage.device();
    await device.page.route('**/layer-session-*.js', cut);
    await device.goto('/sign-in');
    await device.fillAccount((await stage.server.register()).username, 'Sign in');
    await device.navigate(`/read/${BOOK.name}/River`);
    await device.articleShown('natural stream');
    await device.highlight('downhill');
    await device.press('Sync: Not syncing');
    await device.sees(/load the page again.*1 note/, device.dialog);
    await device.page.unroute('**/layer-session-*.js');
    await device.reload();
    await device.status('All saved');
  });
});
