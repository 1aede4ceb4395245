import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { drawPng, ZimWriter } from '@postil/zim';
import { FileSink } from '@postil/zim/node';
import { hasSharedData, sharedPath } from './shared-data';

/** Every archive in the shared folder, a split one by its first part. Empty where the folder is absent. */
export const sharedArchives = (hasSharedData ? readdirSync(sharedPath('zims')) : [])
  .filter((name) => /\.zim(aa)?$/.test(name))
  .map((name) => ({ name, path: sharedPath('zims', name) }));

export const RAY_CHARLES_2015 = sharedPath('zims', 'wikipedia_en_ray_charles_2015-06.zimaa');
export const RAY_CHARLES_2023 = sharedPath('zims', 'wikipedia_en_ray_charles_maxi_2023-09.zim');

/** A folder that is removed after the file's tests. Call it at the top of a file or a `describe`. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'postil-test-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export type Page = { path: string; title?: string } & (
  { content: string | Uint8Array; mimeType?: string } | { redirect: string }
);

export const picture = (width: number, height: number) =>
  drawPng(width, height, (x, y) => [(x * 255) / width, (y * 255) / height, 160]);

/** Writes `pages`, which are HTML unless they say otherwise. The first is the main page. Returns `file`. */
export async function writeArchive(
  file: string,
  pages: Iterable<Page>,
  options: { metadata?: Record<string, string>; uuid?: string } = {},
) {
  const sink = new FileSink(file);
  const writer = await ZimWriter.create(sink);
  let mainPath: string | undefined;
  for (const page of pages) {
    mainPath ??= page.path;
    if ('redirect' in page) writer.addRedirect({ ...page, target: page.redirect, front: true });
    else await writer.addItem({ mimeType: 'text/html', ...page });
  }
  await writer.addMetadata({
    Name: basename(file, '.zim'),
    Title: 'Test archive',
    Description: 'Written by a test',
    Language: 'eng',
    Creator: 'Postil',
    Publisher: 'Postil',
    Date: '2026-01-01',
    ...options.metadata,
  });
  await writer.addIllustration(48, picture(48, 48));
  await writer.finish({ mainPath, uuid: options.uuid });
  await sink.close();
  return file;
}

/** A whole HTML page with `title` as its heading. */
export const article = (path: string, title: string, body: string, attributes = 'lang="en"'): Page => ({
  path,
  title,
  content:
    `<!DOCTYPE html><html ${attributes}><head><meta charset="utf-8"><title>${title}</title>` +
    `<link rel="stylesheet" href="${'../'.repeat(path.split('/').length - 1)}style.css"></head>` +
    `<body><h1>${title}</h1>${body}</body></html>`,
});

export const STYLESHEET: Page = {
  path: 'style.css',
  mimeType: 'text/css',
  content: 'figcaption{font-style:italic}',
};

export const BOOK = { work: 'rivers_en_all', name: 'rivers_en_all_2026-01', title: 'The Book of Rivers' };

const gaugeReadings = Array.from(
  { length: 30 },
  (_, day) => `<p>On day ${day + 1} the gauge at the old bridge stood at ${120 + day * 7} centimetres.</p>`,
).join('');

export const BOOK_PAGES: Page[] = [
  article(
    'index',
    BOOK.title,
    `<p>A short book about moving water.</p><ul><li><a href="River">River</a></li><li><a href="Delta">Delta</a></li>
    <li><a href="Estuary">Estuary</a></li><li><a href="${encodeURI('نهر')}">نهر</a></li>
    <li><a href="${encodeURI('河流')}">河流</a></li></ul>`,
  ),
  article(
    'River',
    'River',
    `<p>A river is a natural stream of fresh water that flows downhill towards a sea or a lake. Small ones are
    called brooks, and the largest drain <b>half a continent</b>.</p>
    <p>People have always settled beside rivers, because they give water, fish and an easy road.</p>
    <figure><img src="images/river.png" width="240" height="120" alt="A river from above">
    <figcaption>A river seen from above</figcaption></figure>
    <h2 id="Source">Source</h2><p>Most rivers begin as springs or as melting snow high in the hills.</p>
    <h2 id="Course">Course</h2><p>On a plain the current slows and swings from side to side in wide bends.</p>
    <h3 id="Floods">Floods</h3><p>After heavy rain the water spills over the banks and leaves rich mud behind.</p>
    ${gaugeReadings}
    <h2 id="Mouth">Mouth</h2><p>A river ends in a <a href="Delta#Growth">delta</a> or an <a href="Estuary">estuary</a>.
    See also <a href="Stream">stream</a> and <a href="https://outside.test/rivers">a site elsewhere</a>.</p>`,
  ),
  article(
    'Delta',
    'Delta',
    `<p>A delta is low land built from the sand and silt that a <a href="River">river</a> drops at its mouth.</p>
    <h2 id="Growth">Growth</h2><p>Each flood adds a thin layer, and the coast creeps out to sea.</p>`,
  ),
  article(
    'Estuary',
    'Estuary',
    '<p>In an estuary the tide mixes salt water with the fresh water of a <a href="River#Mouth">river</a>.</p>',
  ),
  article(
    'نهر',
    'نهر',
    '<p>النهر مجرى من الماء العذب يسير من الجبال إلى البحر.</p><h2 id="المنبع">المنبع</h2><p>تبدأ أكثر الأنهار من العيون أو من ذوبان الثلج.</p>',
    'lang="ar" dir="rtl"',
  ),
  article(
    '河流',
    '河流',
    '<p>河流是从高处流向大海或湖泊的天然水道。</p><h2 id="源头">源头</h2><p>大多数河流发源于泉水或融化的积雪。</p>',
    'lang="zh"',
  ),
  { path: 'Stream', title: 'Stream', redirect: 'River' },
  { path: 'images/river.png', mimeType: 'image/png', content: picture(240, 120) },
  STYLESHEET,
];

/** Writes a small book with headings, links, a redirect, a picture, and Arabic and Chinese pages. Returns its path. */
export const writeBook = (folder: string) =>
  writeArchive(join(folder, `${BOOK.name}.zim`), BOOK_PAGES, {
    metadata: { Name: BOOK.work, Title: BOOK.title },
  });
