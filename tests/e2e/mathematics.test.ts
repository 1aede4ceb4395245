import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readHtml } from '@postil/documents/text';
import type { Locator } from 'playwright-core';
import { makeEpub, xhtml } from '../../libs/documents/src/testing/archives';
import { article, writeArchive } from '../support/archives';
import { describeWithBrowser } from '../support/browser';
import { eventually } from '../support/wait';
import type { Device } from './device';
import { useStage } from './stage';

const { raw } = String;
const ARCHIVE = 'algebra';
const SECTION = article(
  'sets',
  raw`Example \(\PageIndex{1}\)`,
  raw`<p>\(\newcommand{\N}{\mathbb N}\) \(\def\half#1{\frac{#1}{2}}\)</p>
  <p>Pay $5 or $6. Take \(n \in \N\) and then \(\half{n} + \half{1}\) follows.</p>
  <p>\[\begin{align} a &amp;= b \nonumber \\<br>&amp;= c \label{last} \end{align}\].</p>
  <p>By \ref{last}, <script type="math/tex">\half{x}</script> is <code>\(small\)</code>.</p><p>The end is here.</p>`,
  'lang="en" data-tex',
);
SECTION['content'] = SECTION['content'].replace(
  '<body>',
  raw`<body><script type="math/tex">\def\PageIndex#1{4.2.#1}</script>`,
);
const CHAPTER =
  xhtml(`<p>The pair <math xmlns="http://www.w3.org/1998/Math/MathML"><mfenced><mi mathvariant="bold">v</mi>
  <mn>2</mn></mfenced></math> gives <svg xmlns="http://www.w3.org/2000/svg" width="2ex" height="2ex" viewBox="0 0 9 9">
  <path fill="currentColor" d="M0 0H9V9Z"/></svg> at once.</p>`);

/** The symbols of each formula that is shown. */
const formulasIn = (place: Locator) =>
  place.locator('math').evaluateAll((all) => all.map((math) => math.textContent.replace(/\s/g, '')));
const expectFormulas = (place: Locator, expected: string[]) =>
  eventually(async () => expect(await formulasIn(place)).toEqual(expected));

async function importNotes(device: Device, notes: { exact: string; prefix?: string; note?: string }[]) {
  const items = notes.map(({ note = '', ...quote }, i) => ({
    id: `urn:test:${i}`,
    type: 'Annotation',
    bodyValue: note,
    target: { source: `zim://${ARCHIVE}/sets`, selector: { type: 'TextQuoteSelector', ...quote } },
  }));
  await device.navigate('/notebook');
  await device.press('Import');
  const buffer = Buffer.from(JSON.stringify(items));
  await device.field('Choose a file').setInputFiles({ name: 'notes.json', mimeType: '', buffer });
  await device.sees(`${notes.length} imported`);
  await device.press('Close');
}

describeWithBrowser('mathematics', () => {
  const stage = useStage({
    archives: async (folder) => [
      await writeArchive(join(folder, `${ARCHIVE}.zim`), [
        SECTION,
        {
          path: 'b.epub',
          mimeType: 'application/epub+zip',
          content: makeEpub({ chapters: { 'c.xhtml': CHAPTER } }),
        },
      ]),
    ],
  });
  const litFormulas = (device: Device) => device.article.locator('[data-postil-looks*=mark-yellow]').count();

  test('a page’s formulas are typeset with its macros, and so are quotes and notes, offline too', async () => {
    const device = await stage.device();
    await device.read(ARCHIVE, 'sets');
    await expectFormulas(device.article, ['4.2.1', 'n∈ℕ', 'n2+12', 'a=b=c(4.2.1).', '4.2.1', 'x2']);
    await device.sees('Pay $5 or $6.', device.article);
    await device.sees('Example 4.2.1', device.page.locator('.outline'));

    // From the middle of one formula to the middle of the next.
    const boxes = [1, 2].map((i) => device.article.locator('math').nth(i).boundingBox());
    for (const [i, box] of (await Promise.all(boxes)).entries()) {
      await device.page.mouse.move(box!.x + box!.width / 2, box!.y + box!.height / 2, { steps: 3 });
      await (i === 0 ? device.page.mouse.down() : device.page.mouse.up());
    }
    await device.press('Note');
    await device.field('Note').fill(raw`So \(a_1*b_1 + a_2*b_2\) costs $5 or $6, and $x$`);
    await device.press('Done');
    const card = device.card('costs $5 or $6');
    await expectFormulas(card.locator('.passage'), ['n∈ℕ', 'n2+12']);
    await expectFormulas(card.locator('.note-text'), ['a1∗b1+a2∗b2', 'x']);
    await device.expectPainted([raw`\(n \in \N\) and then \(\half{n} + \half{1}\)`]);
    expect(await litFormulas(device)).toBe(2);
    await device.highlight('The end');
    await device.look('formulas');

    // A quote from elsewhere may begin inside a formula, and brings no macros.
    await importNotes(device, [
      { prefix: raw`then \(\half{n} + \ha`, exact: raw`lf{1}\) follows`, note: 'Cut' },
    ]);
    await device.setOffline(true);
    await device.navigate('/storage');
    await device.navigate('/notebook');
    await expectFormulas(device.card('Cut'), ['n2+12']);
    await expectFormulas(card.locator('.passage'), ['n∈ℕ', 'n2+12']);

    await device.press('Export');
    await device.dialog.getByRole('radio', { name: 'Sidecar file' }).check();
    const [file] = await Promise.all([device.page.waitForEvent('download'), device.press('Save the file')]);
    const { first } = JSON.parse(readFileSync(await file.path(), 'utf8'));
    const places = first.items.map(({ postil }) => postil.place);
    expect(places.map((place) => place?.tex).filter(Boolean)).toEqual([
      raw`\(n \in \mathbb N \) and then \(\frac{n}{2} + \frac{1}{2} \)`,
    ]);
    // The text in which notes are anchored is the archive's own, as the server reads it.
    expect(places.map((place) => place?.position)).toContain(
      readHtml(SECTION['content']).text.indexOf('The end'),
    );
  });

  test('a search hit, a cited passage and a suggested place are typeset, and a voice gets no TeX', async () => {
    const device = await stage.signedIn(await stage.server.register());
    await device.page.addInitScript(() => {
      const spoken: string[] = [];
      const value = {
        getVoices: () => [{ lang: 'en', localService: true }],
        speak: ({ text, onend }) => spoken.push(text) && setTimeout(onend),
        cancel() {},
      };
      Object.defineProperty(window, 'speechSynthesis', { value });
      Object.assign(window, {
        spoken,
        SpeechSynthesisUtterance: class {
          constructor(readonly text: string) {}
        },
      });
    });
    await device.goto('/find?q=follows');
    const hit = device.page.locator('.search-hit p');
    await eventually(async () => expect((await formulasIn(hit)).slice(0, 2)).toEqual(['n∈ℕ', 'n2+12']));
    expect(await hit.locator('mark').allTextContents()).toEqual(['follows']);
    await expectFormulas(device.page.locator('.search-hit h2'), ['4.2.1']);
    await device.look('formulas-search');

    await importNotes(device, [
      {
        prefix: 'Quite other words ',
        exact: raw`Take \(n \in \N\) and then nothing else can be said of it at all`,
        note: 'Lost',
      },
    ]);
    await device.read(ARCHIVE, 'sets');
    await device.openCard('Lost');
    await eventually(async () =>
      expect(await formulasIn(device.page.locator('.suggestion strong').first())).toContain('n∈ℕ'),
    );
    await eventually(async () =>
      expect(await device.page.locator('.suggestion').first().textContent()).not.toContain('\\'),
    );
    await device.look('formulas-reattach');

    await device.press('Ask');
    await device.field('Your question').fill('What follows?');
    await device.field('Your question').press('Enter');
    await expectFormulas(device.page.locator('.citation').first(), ['4.2.1', 'n∈ℕ', 'n2+12']);
    await device.look('formulas-ask');

    await device.press('Read aloud');
    const spoken = () => device.page.evaluate(() => (window as any).spoken as string[]);
    await eventually(async () => expect(await spoken()).toContain('The end is here.'));
    expect(await spoken()).toContain('Take n∈ℕ and then n/2+1/2 follows.');
    expect((await spoken()).join()).not.toContain('\\');
  });

  test('a book’s old MathML keeps its brackets and bold, and a highlight and its quote hold pictures of formulas', async () => {
    const device = await stage.device();
    await device.read(ARCHIVE, 'b.epub/OPS/c.xhtml');
    const shown = device.article.locator('math :is(mi, mn, mo)').filter({ visible: true });
    expect((await shown.allTextContents()).join('')).toBe('(𝐯,2)');
    await eventually(async () =>
      expect(await device.article.evaluate(() => [...document.fonts].map(({ status }) => status))).toEqual([
        'loaded',
      ]),
    );
    await device.select('The pair', 'at once');
    await device.press('Highlight yellow');
    await eventually(async () => expect(await litFormulas(device)).toBe(2));
    await device.card('The pair').locator('.quotation svg path').waitFor();
    expect(await device.card('The pair').locator('.quotation mo').allTextContents()).toEqual(['(', ',', ')']);
  });

  test('a vast note is drawn piece by piece, and a small one cannot make itself vast', async () => {
    const device = await stage.device();
    await device.read(ARCHIVE, 'sets');
    const paragraphs = Array.from({ length: 30_000 }, (_, i) => `p${i}`).join('\n\n');
    const table = `Table\n\n${'|a'.repeat(250)}\n${'|-'.repeat(250)}\n${'b\n'.repeat(100)}`;
    const macros = raw`Macros $\def\a{xxxxxxxxxx}\def\b{\a\a\a\a\a\a\a\a\a\a}\def\c{\b\b\b\b\b\b\b\b\b\b}\c\c\c\c\c$ $y$`;
    await importNotes(
      device,
      [macros, table, paragraphs].map((note) => ({ exact: 'The end', note })),
    );
    const sizeOf = async (text: string | RegExp) => {
      await device.card(text).scrollIntoViewIfNeeded();
      await device.card(text).locator('.note-piece').first().waitFor();
      return device.card(text).locator('.note-text *').count();
    };
    for (const text of ['Macros', 'Table', /p0\s*p1/]) expect(await sizeOf(text)).toBeLessThan(400);
    await expectFormulas(device.card('Macros'), ['y']);
    const long = device.card(/p0\s*p1/);
    await long.locator('.note-text').evaluate((note) => note.scrollTo(0, note.scrollHeight));
    await device.sees(/^p200$/, long);
  });
});
