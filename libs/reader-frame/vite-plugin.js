import { createHash } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { rolldown } from 'rolldown';

const MODULE = 'virtual:postil-frame-script';
const here = (path) => fileURLToPath(new URL(path, import.meta.url));

async function bundleFrameScript() {
  const bundle = await rolldown({
    input: here('src/frame/main.ts'),
    tsconfig: here('../../tsconfig.base.json'),
    plugins: [
      {
        name: 'raw-styles',
        async load(id) {
          if (!id.endsWith('.css?raw')) return null;
          const css = await this.fs.readFile(id.slice(0, -'?raw'.length), { encoding: 'utf8' });
          const code = `export default ${JSON.stringify(css.replace(/\/\*[^]*?\*\//g, '').replace(/\s+/g, ' '))}`;
          return { code, moduleType: 'js' };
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

/** Bundles the script that runs inside the article frame, and gives the app's page its security policy. */
export function readerFrame() {
  let bundled;
  const script = () => (bundled ??= bundleFrameScript());
  return {
    name: 'postil-reader-frame',
    resolveId: (id) => (id === MODULE ? `\0${MODULE}` : null),
    async load(id) {
      if (id !== `\0${MODULE}`) return null;
      const { code, hash } = await script();
      return `export const code = ${JSON.stringify(code)}, hash = ${JSON.stringify(hash)};`;
    },
    generateBundle() {
      this.emitFile({ type: 'asset', fileName: 'enclosure.html', source: ENCLOSURE });
    },
    async transformIndexHtml(_html, { server }) {
      // The development server adds inline scripts of its own.
      const content = appPolicy(server ? "'unsafe-inline'" : (await script()).hash);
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
