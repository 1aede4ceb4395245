import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import fc from 'fast-check';
import { readHtml } from '@postil/documents/text';
import { isPage } from '@postil/documents';
import { openArchive } from '@postil/zim/node';
import { sharedArchives, temporaryFolder } from '../support/archives';
import { describeWithBrowser, sharedBrowser } from '../support/browser';
import { describeWithSharedData, projectRoot } from '../support/shared-data';

declare const anchoring: typeof import('@postil/anchoring');

function textOf(html: string) {
  const { text, sections } = readHtml(html);
  return { text, sections };
}

describeWithBrowser("an article's text in the DOM", () => {
  const folder = temporaryFolder();
  let browser, page;

  beforeAll(async () => {
    const input = join(projectRoot, 'libs/anchoring/src/index.ts');
    const bundler = join(projectRoot, 'node_modules/rolldown/bin/cli.mjs');
    const script = join(folder, 'anchoring.js');
    execFileSync(process.execPath, [bundler, input, '--format=iife', '--name=anchoring', `--file=${script}`]);
    browser = await sharedBrowser();
    page = await browser.newPage();
    await page.addScriptTag({ path: script });
  });
  afterAll(() => browser?.close());

  const html = `<title>No</title><section id="top"><h2><span id="One"> One </span></h2></section>
    <p>Two  <b>thr</b>ee&nbsp;four<br>five<script>no</script><i data-postil>no</i> <ruby>漢<rt>no</rt></ruby></p>
    <h3>Six</h3><table><tr><td>a<td>b</table><svg><text>c</text><style>no</style></svg><h2>End</h2>`;
  const text = 'One\nTwo three four\nfive 漢\nSix\na\nb\nc\nEnd';

  test('has a line for each block, and sections that nest', () => {
    expect(textOf(html)).toEqual({
      text,
      sections: [
        { ids: ['top', 'One'], level: 2, start: 0, headingEnd: 3, end: 35 },
        { ids: [], level: 3, start: 26, headingEnd: 29, end: 35 },
        { ids: [], level: 2, start: 36, headingEnd: 39, end: 39 },
      ],
    });
  });

  test('maps every span to a range and back', async () => {
    const result = await page.evaluate((source) => {
      const { body } = new DOMParser().parseFromString(source, 'text/html');
      const dom = anchoring.readDom(body);
      const wrong = [];
      for (let start = 0; start < dom.text.length; start++)
        for (let end = start + 1; end <= dom.text.length; end++) {
          if (/^\s|\s$/.test(dom.text.slice(start, end))) continue;
          const back = dom.toSpan(dom.toRange({ start, end })!);
          if (back.start !== start || back.end !== end) wrong.push({ start, end, back });
        }
      const paragraph = body.ownerDocument.createRange();
      paragraph.selectNode(body.querySelector('p')!);
      return {
        text: dom.text,
        wrong,
        acrossMarkup: dom.toRange({ start: 4, end: 13 })!.toString(),
        paragraph: anchoring.describeSpan(dom.text, dom.toSpan(paragraph))!.quote.exact,
      };
    }, html);
    expect(result).toEqual({
      text,
      wrong: [],
      acrossMarkup: 'Two  three',
      paragraph: 'Two three four five 漢',
    });
  });

  const inBrowser = (pages: string[]) =>
    page.evaluate(
      (sources) =>
        sources.map((source) => {
          const { text, sections } = anchoring.readDom(
            new DOMParser().parseFromString(source, 'text/html').body,
          );
          return { text, sections };
        }),
      pages,
    );

  test('is the same as without a browser on badly written pages', async () => {
    const tags =
      'p div b a table tr td caption ul li h2 h3 form svg math pre button video noscript ruby rt head';
    const pieces = [
      ...tags.split(' ').flatMap((tag) => [`<${tag}>`, `</${tag}>`]),
      ...[
        '<br/>',
        '</br>',
        '<img src="x">',
        '<style>no</style>',
        '<!-- no -->',
        '</body>',
        '<span data-postil>',
      ],
      ...['one', ' two ', 'three four', '&amp;', '\r\n', 'five', 'six'],
    ];
    const soup = fc.array(fc.constantFrom(...pieces), { minLength: 5, maxLength: 30, size: 'max' });
    const pages = fc
      .sample(soup, { seed: 17, numRuns: 1000 })
      .map((parts) => `<!doctype html>${parts.join('')}`);
    expect(await inBrowser(pages)).toEqual(pages.map(textOf));
  });

  describeWithSharedData('in real archives', () => {
    test.each(sharedArchives)('is the same as without a browser in $name', async ({ path }) => {
      const archive = await openArchive(path);
      const pages: string[] = [];
      for await (const entry of archive.entries())
        if ('mimeType' in entry && isPage(entry) && pages.push(await archive.readText(entry)) === 12) break;
      await archive.close();
      expect(await inBrowser(pages)).toEqual(pages.map(textOf));
    });
  });
});
