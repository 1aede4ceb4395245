import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { rolldown } from 'rolldown';
import { buildTarget } from '../../tools/browsers/oldest.js';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/** The engine for a language model is ten times the rest, so it is kept only on a device that has a model. */
const ENGINE = /^assets\/wllama/;
/** Likewise pdf.js, and each module of ours whose name starts so, only on a device that reads PDFs. */
const PDF = /^assets\/pdf/;

/** Lists the files that the app needs offline, and builds the service worker that keeps them. */
export function offline() {
  return {
    name: 'postil-offline',
    generateBundle: {
      order: 'post',
      async handler(_options, bundle) {
        const assets = Object.keys(bundle)
          .filter((name) => name.startsWith('assets/'))
          .sort();
        const publicFiles = readdirSync(here('public')).sort();
        const hash = createHash('sha256').update(assets.join()).update(bundle['index.html'].source);
        for (const name of publicFiles) hash.update(readFileSync(here(`public/${name}`)));
        const release = {
          version: hash.digest('hex').slice(0, 16),
          entry: Object.values(bundle).find(({ isEntry }) => isEntry).fileName,
          files: [...publicFiles, ...assets.filter((name) => !ENGINE.test(name) && !PDF.test(name))],
          engineFiles: assets.filter((name) => ENGINE.test(name)),
          pdfFiles: assets.filter((name) => PDF.test(name) && !name.includes('LICENSE')),
        };

        const worker = await rolldown({
          input: here('src/app/install/service-worker.ts'),
          transform: { target: buildTarget, define: { RELEASE: JSON.stringify(release) } },
        });
        const { output } = await worker.generate({ format: 'iife', minify: true });
        await worker.close();
        this.emitFile({ type: 'asset', fileName: 'service-worker.js', source: output[0].code });
        this.emitFile({ type: 'asset', fileName: 'release.json', source: JSON.stringify(release) });
      },
    },
  };
}
