import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeSpan, indexParts, locateInParts, spansInParts } from '@postil/anchoring';
import { decodeText, openDocuments, openPdf } from '@postil/documents';
import { openArchive } from '@postil/zim/node';
import type { Browser } from 'playwright-core';
import { writeArchive } from '../support/archives';
import { launchBrowser } from '../support/browser';
import { projectRoot, sharedPath } from '../support/shared-data';

// The two editions of the LibreTexts book, printed to PDF so that every page and line break moves.

const folder = join(projectRoot, 'tmp/pdf-anchoring');
const textbook = (name: string) => sharedPath('textbooks', name);

const LAYOUTS = {
  '2017-01': '@page{size:A4;margin:25mm} body{font:11pt/1.3 serif}',
  '2019-04': '@page{size:Letter;margin:22mm 16mm} body{font:9.5pt/1.35 sans-serif;columns:2;column-gap:8mm}',
};
const HEADS = `
  @page:left{@top-left{content:counter(page);font-size:9pt}@top-right{content:"Discrete Mathematics";font-size:9pt}}
  @page:right{@top-right{content:counter(page);font-size:9pt}@top-left{content:"An Open Introduction";font-size:9pt}}
  @page{@bottom-center{content:"Free to copy and share";font-size:8pt}}
  body{text-align:justify;overflow-wrap:anywhere;hyphenate-character:"-"} pre{white-space:pre-wrap} img{display:none}
  table{table-layout:fixed;width:100%}`;

/** Chromium has no dictionary here, so words may break before any consonant that stands between vowels. */
function allowHyphens() {
  for (const details of document.querySelectorAll('details')) details.open = true;
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  for (let node; (node = walker.nextNode());)
    node.nodeValue = node.nodeValue!.replace(/(?<=[a-z][aeiou])(?=[b-df-hj-np-tv-z][aeiou][a-z])/g, '\u00ad');
}

async function print(browser: Browser, edition: keyof typeof LAYOUTS) {
  const archive = await openArchive(textbook(`libretexts.org_en_math_${edition}.zim`));
  const documents = await openDocuments(archive);
  const shelf = await documents.shelf();
  const book = await documents.book(shelf[0]?.files[0]!.path ?? (await documents.find(''))!.path);
  let body = '';
  for (const { path } of book!.order) {
    const section = (await documents.find(path))!;
    body += `<div>${decodeText({ ...section, bytes: await section.read() }).replace(/<base[^>]*>|<style[^]*?<\/style>/g, '')}</div>`;
  }
  await archive.close();
  const page = await browser.newPage();
  await page.route('**', (route) => route.abort());
  await page.setContent(
    `<!doctype html><html lang="en"><head><style>${HEADS}${LAYOUTS[edition]}</style></head><body>${body}`,
  );
  await page.evaluate(allowHyphens);
  const bytes = await page.pdf({ preferCSSPageSize: true });
  await page.close();
  writeFileSync(join(folder, `${edition}.pdf`), bytes);
  return bytes;
}

async function pagesOf(bytes: Buffer) {
  const read = async (offset: number, length: number) => bytes.subarray(offset, offset + length);
  const file = await openPdf({ path: 'book.pdf', size: bytes.length, read });
  const pages = [];
  for (let page = 1; page <= file.pageCount; page++) pages.push(await file.text(page));
  await file.close();
  return pages;
}

mkdirSync(folder, { recursive: true });
const browser = await launchBrowser();
const [older, newer] = [await print(browser, '2017-01'), await print(browser, '2019-04')];
await browser.close();

// Each highlight is made again in the older PDF, as the view would make it.
const book = indexParts(await pagesOf(older));
const notes = JSON.parse(readFileSync(textbook('2017-to-2019.sidecar.json'), 'utf8'));
let [remade, acrossPages] = [0, 0];
for (const item of notes.first.items) {
  item.target.source = 'zim://book/book.pdf';
  const span = locateInParts(book, item.target.selector);
  // One that cannot be made again keeps its quote, and still counts.
  if (!span) continue;
  const { lookAlike, ...quote } = describeSpan(book.index.text, span, book.index)!.quote;
  const pieces = spansInParts(book, span);
  item.target.selector = [
    { type: 'TextQuoteSelector', ...quote },
    { type: 'FragmentSelector', value: `page=${pieces[0]!.part + 1}` },
  ];
  item.postil = { version: 1, place: { position: pieces[0]!.start, archiveId: 'older', lookAlike } };
  remade++;
  if (pieces.length > 1) acrossPages++;
}
const [sidecar, results] = [join(folder, 'notes.json'), join(folder, 'results.jsonl')];
writeFileSync(sidecar, JSON.stringify(notes));
const archive = await writeArchive(join(folder, 'book.zim'), [
  { path: 'book.pdf', mimeType: 'application/pdf', content: newer },
]);
const command = join(projectRoot, 'apps/cli/bin/postil.js');
writeFileSync(results, execFileSync('node', [command, 'sidecar', 'resolve', archive, sidecar]));

console.log(`${book.spans.length} pages in one column, then ${(await pagesOf(newer)).length} in two.`);
console.log(
  `${remade} of ${notes.total} highlights made again in the PDF, ${acrossPages} of them across a page break.`,
);
const score = [sharedPath('anchoring/score.mjs'), textbook('2017-to-2019.expected.json'), results];
process.exitCode = spawnSync('node', score, { stdio: 'inherit' }).status ?? 1;
