import { createHash } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { transform } from 'lightningcss';
import { rolldown } from 'rolldown';
import { buildTarget, styleTargets } from '../../tools/browsers/oldest.js';

const MODULE = 'virtual:postil-frame-script';
const SCRIPTED = 'virtual:postil-scripted-frame';
const PDF_VIEW = 'virtual:postil-pdf-view';
const here = (path) => fileURLToPath(new URL(path, import.meta.url));

async function bundleFrameScript(entry) {
  const bundle = await rolldown({
    input: here(entry),
    tsconfig: here('../../tsconfig.base.json'),
    transform: { target: buildTarget },
    // A library's index names more than a frame uses of it.
    treeshake: {
      moduleSideEffects: (id) =>
        /[\\/]libs[\\/](?!reader-frame)/.test(id) && !id.includes('node_modules') ? false : undefined,
    },
    plugins: [
      {
        name: 'raw-styles',
        async load(id) {
          if (!id.endsWith('.css?raw')) return null;
          const filename = id.slice(0, -'?raw'.length);
          const source = await this.fs.readFile(filename);
          const { code } = transform({ filename, code: source, targets: styleTargets, minify: true });
          return { code: `export default ${JSON.stringify(String(code))}`, moduleType: 'js' };
        },
      },
    ],
  });
  // Strict mode keeps an archive's script from reaching our functions through `caller`.
  const { output } = await bundle.generate({ format: 'iife', minify: true, strict: true });
  await bundle.close();
  // These would end or derail the inline <script> element that carries the code.
  const code = output[0].code.replace(/<(?=\/script|!--)/gi, '\\x3c').trim();
  return { code, hash: `'sha256-${createHash('sha256').update(code).digest('base64')}'` };
}

/** The frame inherits this policy, so it admits what the frame needs too; the frame's own narrows it again. */
const appPolicy = (inlineScripts) =>
  [
    "default-src 'self'",
    `script-src 'self' 'wasm-unsafe-eval' blob: ${inlineScripts}`,
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' blob: data:",
    "media-src 'self' blob: data:",
    "font-src 'self' blob: data:",
    "worker-src 'self' blob:",
    "connect-src 'self' blob: data:",
    "frame-src 'self'",
    "object-src 'none'",
    "base-uri 'self'",
    "form-action 'self'",
  ].join('; ');

/** The page round a frame whose scripts run. Its policy stops that frame from navigating anywhere. */
const ENCLOSURE = `<!doctype html><meta charset="utf-8"><title>Article</title>
<meta http-equiv="Content-Security-Policy" content="frame-src 'none'"><body id="enclosure"></body>`;

/** Bundles the scripts that run inside the article frame and the PDF view, and gives the app's page its security policy. */
export function readerFrame() {
  const bundled = {};
  const script = (entry) => (bundled[entry] ??= bundleFrameScript(`src/${entry}.ts`));
  const inlineScripts = () => Promise.all([script('frame/plain-frame'), script('pdf/loader')]);
  return {
    name: 'postil-reader-frame',
    resolveId: (id) => ([MODULE, SCRIPTED, PDF_VIEW].includes(id) ? `\0${id}` : null),
    async load(id) {
      if (id === `\0${PDF_VIEW}`) {
        const { code } = await script('pdf/main');
        const fileName = `assets/pdf-view-${createHash('sha256').update(code).digest('hex').slice(0, 8)}.js`;
        this.emitFile({ type: 'asset', fileName, source: code });
        return `export const address = ${JSON.stringify(fileName)};`;
      }
      if (id === `\0${SCRIPTED}`) {
        // Its frame has the enclosure's policy, and not the app's.
        const { code, hash } = await script('frame/scripted-frame');
        return `export const code = ${JSON.stringify(code)}, hash = ${JSON.stringify(hash)};`;
      }
      if (id !== `\0${MODULE}`) return null;
      const [{ code, hash }, pdfLoader] = await inlineScripts();
      return `export const code = ${JSON.stringify(code)}, hash = ${JSON.stringify(hash)}, pdfLoader = ${JSON.stringify(pdfLoader)};`;
    },
    generateBundle() {
      this.emitFile({ type: 'asset', fileName: 'enclosure.html', source: ENCLOSURE });
    },
    async transformIndexHtml(_html, { server }) {
      // The development server adds inline scripts of its own.
      const hashes = (await inlineScripts()).map(({ hash }) => hash).join(' ');
      const content = appPolicy(server ? "'unsafe-inline'" : hashes);
      return [
        {
          tag: 'meta',
          attrs: { 'http-equiv': 'Content-Security-Policy', content },
          injectTo: 'head-prepend',
        },
      ];
    },
  };
}
