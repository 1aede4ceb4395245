import { data, lacking } from '../../tools/browsers/support.js';
import { inPdf } from '../e2e/pdf-device';
import { useStage } from '../e2e/stage';
import { BOOK } from '../support/archives';
import { DESKTOP, describeWithBrowser, PHONE } from '../support/browser';
import { writeLibrary } from './library';

/** Every global and member that Chrome gained after the oldest supported version, as a path from `globalThis`. */
function newerFeatures() {
  const isNewer = ({ __compat }: any) =>
    lacking({ __compat: __compat && { support: { chrome: __compat.support.chrome } } });
  return Object.entries<any>({ ...data.api, ...data.javascript.builtins }).flatMap(([owner, members]) =>
    isNewer(members)
      ? [[owner]]
      : Object.keys(members)
          .filter((name) => name !== '__compat' && isNewer(members[name]))
          .map((name) => [owner, name.replace(/_static$/, '').replace(/(.*)_event$/, 'on$1')]),
  );
}

function remove(features: string[][]) {
  const owners: any = {
    Window: window,
    TypedArray: Object.getPrototypeOf(Uint8Array),
    Iterator: (window as any).Iterator,
  };
  for (const [name, member] of features) {
    const owner = owners[name] ?? window[name];
    if (!member) delete window[name];
    else
      for (const holder of [owner, owner?.prototype])
        if (holder)
          Reflect.deleteProperty(holder, member.startsWith('@@') ? Symbol[member.slice(2)] : member);
  }
}

describeWithBrowser('Chromium', () => {
  const stage = useStage({ archives: async (folder) => [await writeLibrary(folder)] });

  test('without its newer built-ins and APIs, reads, highlights and syncs pages and PDFs', async () => {
    const device = await stage.device();
    await device.context.addInitScript(remove, newerFeatures());
    await device.signIn((await stage.server.register()).username);
    await device.read(BOOK.name, 'Lesson');
    const left = () => [[].toSorted, URL.canParse, (new Set().keys() as any).map].filter(Boolean).length;
    expect([await device.page.evaluate(left), await device.article.evaluate(left)]).toEqual([0, 0]);
    await device.article.locator('mfrac').waitFor();
    await device.writeNote('on average', 'Roughly.');
    await device.expectPainted(['on average']);

    await device.turnTo(BOOK.name, 'floods.pdf');
    const pdf = inPdf(device);
    await pdf.select([1, 'renew'], [1, 'soil']);
    await device.press('Highlight yellow');
    await pdf.expectPainted('renew the soil');
    await device.navigate('/notebook');
    await device.sees('Roughly.');
    await device.status('All saved');
  });

  const CHROME = (version) =>
    `Mozilla/5.0 (Linux; Android 7.0; wv) Version/4.0 Chrome/${version}.0.0.0 Mobile Safari/537.36`;
  const FIREFOX = (version) => `Mozilla/5.0 (Windows NT 6.1; rv:109.0) Gecko/20100101 Firefox/${version}.0`;
  const SAFARI = (version) =>
    `Mozilla/5.0 (Macintosh) AppleWebKit/605.1.15 Version/${version} Safari/605.1.15`;

  test.each([
    [CHROME(108), true],
    [CHROME(109), false],
    [FIREFOX(114), true],
    [FIREFOX(115), false],
    [SAFARI('16.3'), true],
    [SAFARI('16.4'), false],
    [SAFARI('17.0'), false],
  ])('as %s, is told that it is too old: %s', async (userAgent, isOld) => {
    const device = await stage.device({ ...DESKTOP, userAgent });
    await device.page.route('**/assets/App-*.js', () => {});
    await device.page.goto(device.url, { waitUntil: 'domcontentloaded' });
    expect(await device.page.locator('#old-browser').count()).toBe(Number(isOld));
  });

  test('a little too old, names the versions, stores nothing, and may be tried anyway', async () => {
    const device = await stage.device({ ...PHONE, userAgent: CHROME(99) });
    await device.goto(`/read/${BOOK.name}/River`);
    await device.sees('Postil needs Chrome or Edge 109, Firefox 115, Safari 16.4, or a later version.');
    await device.look('old-browser');
    expect(await device.page.evaluate(() => indexedDB.databases())).toEqual([]);
    await device.press('Try anyway');
    await device.articleShown('natural stream');
  });

  test('far too old, is told so in its own language whatever its name', async () => {
    const device = await stage.device({ ...DESKTOP, locale: 'ar-EG' });
    await device.context.addInitScript('delete HTMLScriptElement.prototype.noModule');
    await device.goto('/');
    await device.page.locator('#old-browser[lang=ar][dir=rtl]', { hasText: /المتصفح.*109/ }).waitFor();
    await device.look('old-browser-ar');
    expect(await device.page.getByRole('button').count()).toBe(0);
  });
});
