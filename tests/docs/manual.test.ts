import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import Slugger from 'github-slugger';
import MarkdownIt from 'markdown-it';
import { extractMessages } from '../../tools/i18n/extract.js';

const inCheckout = (path: string) => join(fileURLToPath(new URL('../..', import.meta.url)), path);
const filesIn = (folder: string) =>
  readdirSync(inCheckout(folder), { recursive: true }).map((file) => join(folder, String(file)));

function readPage(path: string) {
  const blocks = new MarkdownIt().parse(readFileSync(inCheckout(path), 'utf8'), {});
  const inline = blocks.flatMap((block) => block.children ?? []);
  const slugger = new Slugger();
  return {
    path,
    anchors: blocks.flatMap(({ type }, at) =>
      type === 'heading_open' ? [slugger.slug(blocks[at + 1].content)] : [],
    ),
    links: inline
      .flatMap((token) => String(token.attrGet('href') ?? token.attrGet('src') ?? ''))
      .filter((href) => href && !/^https?:/.test(href))
      .map((href) => {
        const [file, anchor] = href.split('#');
        return { href, file: file ? join(dirname(path), file) : path, anchor };
      }),
    pictures: inline.filter(({ type }) => type === 'image'),
    code: inline.filter(({ type }) => type === 'code_inline').map(({ content }) => content),
    bold: inline.flatMap(({ type }, at) => (type === 'strong_open' ? [inline[at + 1].content] : [])),
  };
}

const pages = ['README.md', 'CHANGELOG.md', ...filesIn('docs')]
  .filter((path) => path.endsWith('.md'))
  .map(readPage);

test('every link leads to a file, and to a heading in it', () => {
  const broken = pages.flatMap(({ path, links }) =>
    links
      .filter(({ file, anchor }) =>
        anchor
          ? !pages.find((page) => page.path === file)?.anchors.includes(anchor)
          : !existsSync(inCheckout(file)),
      )
      .map(({ href }) => `${path}: ${href}`),
  );
  expect(broken).toEqual([]);
});

test('the contents list every page, and every picture is shown with a description', () => {
  const contents = pages.find(({ path }) => path === 'docs/README.md')!;
  const reached = [contents.path, ...contents.links.map(({ file }) => file)];
  expect(filesIn('docs').filter((path) => path.endsWith('.md') && !reached.includes(path))).toEqual([]);
  const linked = pages.flatMap(({ links }) => links.map(({ file }) => file));
  expect(filesIn('docs/pictures').filter((path) => !linked.includes(path))).toEqual([]);
  expect(pages.flatMap(({ pictures }) => pictures).filter(({ content }) => !content)).toEqual([]);
});

test('every path of the source that a page names exists', () => {
  const paths = pages
    .flatMap(({ code }) => code)
    .filter((text) => /^(apps|libs|tests|tools|deploy|prisma)\/[\w./-]+$/.test(text));
  expect(paths.length).toBeGreaterThan(0);
  expect(paths.filter((path) => !existsSync(inCheckout(path)))).toEqual([]);
});

test('every button that a guide names is in the app', () => {
  const labels = extractMessages().screens.map((text: string) => text.replace(/##.*|<\/?\w+>/g, ''));
  const isLabel = (name: string) =>
    labels.some(
      (label: string) => label === name || label.startsWith(`${name} {`) || label.startsWith(`${name},`),
    );
  // A whole sentence in bold is a warning.
  const names = pages
    .filter(({ path }) => path.startsWith('docs/guides'))
    .flatMap(({ bold }) => bold)
    .filter((text) => !text.endsWith('.'));
  expect(names.length).toBeGreaterThan(0);
  expect(names.filter((name) => !isLabel(name))).toEqual([]);
});
