// Puts pdf.js into the command's bundle and the app's. It is no dependency at run time, so an installed Postil has
// none of its native code for drawing on Node.
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { rolldown } from 'rolldown';

const root = dirname(createRequire(import.meta.url).resolve('pdfjs-dist/package.json'));
const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));

/** What is changed in each of pdf.js's scripts. A release that lacks one of these places fails the build. */
const PATCHES = {
  'pdf.mjs': [
    // Text needs no canvas, so none is looked for and none is missed aloud.
    ['if (isNodeJS) {\n  let canvas;', 'if (false) {\n  let canvas;'],
  ],
  'pdf.worker.mjs': [],
};

const patches = {
  name: 'postil-pdfjs-patches',
  transform: {
    filter: { id: /pdfjs-dist[\\/]legacy[\\/]build[\\/]/ },
    handler: (source, id) =>
      PATCHES[id.split(/[\\/]/).at(-1)].reduce((code, [before, after]) => {
        if (!code.includes(before)) throw new Error(`pdf.js ${version} no longer has: ${before}`);
        return code.replace(before, () => after);
      }, source),
  },
};

const filesIn = (...folders) =>
  folders.flatMap((folder) => readdirSync(join(root, folder)).map((name) => `${folder}/${name}`));

function emitFiles(context, folder, names) {
  for (const name of ['LICENSE', ...names])
    context.emitFile({ type: 'asset', fileName: folder + name, source: readFileSync(join(root, name)) });
}

const namesFolder = (folder) => ({
  name: 'postil-pdfjs-folder',
  transform: {
    filter: { id: /[\\/]documents[\\/]src[\\/]pdf[\\/]/, code: 'PDFJS_FOLDER' },
    handler: (code) => code.replace(/declare const PDFJS_FOLDER.*/, `const PDFJS_FOLDER = '${folder}';`),
  },
});

export const pdfjsForNode = () => [
  patches,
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
    plugins: [patches],
    transform: { define: { 'import.meta.url': '""' } },
  });
  const { output } = await bundle.generate({ format: 'iife', name: 'pdfjs', minify: true });
  await bundle.close();
  return output[0].code;
}

/** Browsers keep what is under assets/ for ever, so the name changes with all that decides the content. */
const stamp = createHash('sha256')
  .update(version)
  .update(readFileSync(new URL(import.meta.url)));
const FOLDER = `pdfjs-${stamp.digest('hex').slice(0, 8)}/`;

/** For the app's workers, which find the files that `pdfjsForBrowsers` writes. */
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
