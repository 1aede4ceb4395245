// Puts pdf.js into the command's bundle and the app's. It is no dependency at run time, so an installed Postil has
// none of its native code for drawing on Node.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { rolldown } from 'rolldown';
import { buildTarget } from '../../tools/browsers/oldest.js';

const root = dirname(createRequire(import.meta.url).resolve('pdfjs-dist/package.json'));
const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

/**
 * What is changed in each of pdf.js's scripts, as pairs of before and after. A release that lacks one of these places
 * fails the build. `mostBytes` is what one stream of a file may unpack to.
 */
const changes = (mostBytes) => {
  const tooLarge = `new RangeError("unpacks past ${mostBytes}")`;
  return {
    'pdf.mjs': [
      // Text needs no canvas, so none is looked for and none is missed aloud.
      ['if (isNodeJS) {\n  let canvas;', 'if (false) {\n  let canvas;'],
    ],
    'pdf.worker.mjs': [
      // TeX's fonts name the forms of a sign `equalx`, `summationdisplay` or `one.oldstyle`, and it would be lost.
      [
        'let unicode = glyphsUnicodeMap[glyphName];\n      if (unicode !== undefined) {\n        toUnicode',
        String.raw`let unicode = glyphsUnicodeMap[glyphName] ?? glyphsUnicodeMap[glyphName?.replace(/(?<=.{3})(x|alt|display|text|[bB]igg?)$|(?<=.)\..*/, "")];
        if (unicode !== undefined) { toUnicode`,
      ],
      // pdf.js has no limit of its own, in either of its ways to unpack.
      [
        '    let size = this.minBufferLength;\n',
        `if (requested > ${mostBytes}) throw ${tooLarge};\nlet size = this.minBufferLength;\n`,
      ],
      [
        '        totalLength += chunk.byteLength;\n',
        `if ((totalLength += chunk.byteLength) > ${mostBytes}) return Promise.reject(${tooLarge});\n`,
      ],
    ],
  };
};

/** Node reads only text. A browser draws pictures too, and a scanned page can unpack to 100 MB. */
const MOST_BYTES = { node: 50e6, browser: 200e6 };

const patches = (mostBytes) => ({
  name: 'postil-pdfjs-patches',
  transform: {
    filter: { id: /pdfjs-dist[\\/]legacy[\\/]build[\\/]/ },
    handler: (source, id) =>
      changes(mostBytes)[basename(id)].reduce((code, [before, after]) => {
        if (!code.includes(before)) throw new Error(`pdf.js ${version} no longer has: ${before}`);
        return code.replaceAll(before, () => after);
      }, source),
  },
});

const filesIn = (...folders) =>
  folders.flatMap((folder) => readdirSync(join(root, folder)).map((name) => `${folder}/${name}`));

function emitFiles(context, folder, names) {
  for (const name of ['LICENSE', ...names])
    context.emitFile({ type: 'asset', fileName: folder + name, source: readFileSync(join(root, name)) });
}

const namesFolder = (folder) => ({
  name: 'postil-pdfjs-folder',
  // Before the declaration is stripped.
  enforce: 'pre',
  transform: {
    filter: { id: /[\\/]documents[\\/]src[\\/]pdf[\\/]/, code: 'PDFJS_FOLDER' },
    handler: (code) => code.replace(/declare const PDFJS_FOLDER.*/, `const PDFJS_FOLDER = '${folder}';`),
  },
});

export const pdfjsForNode = () => [
  patches(MOST_BYTES.node),
  namesFolder('./pdfjs/'),
  {
    name: 'postil-pdfjs',
    generateBundle() {
      emitFiles(this, 'pdfjs/', filesIn('cmaps', 'standard_fonts'));
    },
  },
];

/** Classic scripts, since a frame with an opaque origin cannot start a module as a worker. */
async function classicScript(name) {
  const bundle = await rolldown({
    input: join(root, 'legacy/build', name),
    plugins: [patches(MOST_BYTES.browser)],
    transform: { target: buildTarget, define: { 'import.meta.url': '""' } },
  });
  const { output } = await bundle.generate({ format: 'iife', name: 'pdfjs', minify: true });
  await bundle.close();
  return output[0].code;
}

/** Browsers keep what is under assets/ for ever, so the name changes with all that decides the content. */
const stamp = createHash('sha256')
  .update(version + buildTarget)
  .update(readFileSync(new URL(import.meta.url)));
const FOLDER = `pdfjs-${stamp.digest('hex').slice(0, 8)}/`;

/** For a bundle that only finds the files that `pdfjsForBrowsers` writes. */
export const pdfjsFolder = () => namesFolder(`./${FOLDER}`);

export const pdfjsForBrowsers = () => [
  pdfjsFolder(),
  {
    name: 'postil-pdfjs',
    async generateBundle() {
      const folder = `assets/${FOLDER}`;
      // The first is for browsers with no WebAssembly, and the second for colour profiles, which only a fetch can bring.
      const wasm = filesIn('wasm').filter((name) => !/nowasm|qcms/i.test(name));
      emitFiles(this, folder, [...filesIn('cmaps', 'standard_fonts'), ...wasm]);
      for (const name of ['pdf', 'pdf.worker']) {
        const source = await classicScript(`${name}.mjs`);
        this.emitFile({ type: 'asset', fileName: `${folder}${name}.js`, source });
      }
    },
  },
];
