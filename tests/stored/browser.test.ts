import { readFileSync } from 'node:fs';
import { cardOf, followInArticle } from '../device/steps';
import { useStage } from '../e2e/stage';
import { describeWithBrowser, DESKTOP } from '../support/browser';
import { RELEASES, sampleOf } from './releases';

describeWithBrowser('a browser that a release has used', () => {
  // The server gives only the app, so all that is seen comes from the sample.
  const stage = useStage({ archives: () => [] });

  test.each(RELEASES)('%s keeps its account, shelf, history, pages and search index', async (release) => {
    // One origin of Playwright's `storageState({ indexedDB: true })`.
    const stored = JSON.parse(readFileSync(sampleOf(release, 'browser.json'), 'utf8'));
    const origins = [{ ...stored, origin: `http://school.test:${stage.server.port}` }];
    const device = await stage.device({ ...DESKTOP, storageState: { cookies: [], origins } });
    await device.context.route('**/api/**', (route) => route.abort());
    await device.context.routeWebSocket(/./, (socket) => socket.close({ code: 1013 }));

    await device.goto('/');
    await device.sees('ada', device.page.locator('.account-link'));
    await cardOf(device, 'On this device', 'The Book of Rivers').waitFor();
    await device.sees('Paused');

    const history = device.page.getByRole('region', { name: 'Continue reading' });
    await device.follow(/^River /, history);
    await device.articleShown('half a continent');
    await device.expectPainted(['melting snow']);
    // The pack left this article out, and it was fetched later.
    await followInArticle(device, 'estuary');
    await device.articleShown('the tide mixes');

    const search = device.page.getByRole('combobox', { name: /^Search / });
    await search.fill('rich mud');
    await search.press('Enter');
    await device.sees('1 result');

    // This one was only ever read from the server.
    await device.read('atlas_en_all_2026-01', 'Maps');
    await device.articleShown('Every coast');
  });
});
