import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { OLDEST } from '../../tools/browsers/oldest.js';

const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');

/** The script as it is written, less comments and indents, with the versions and its own translations filled in. */
function script() {
  const source = read('src/app/old-browser.js');
  const catalogues = { en: {} };
  for (const name of readdirSync(new URL('src/i18n/catalogues', import.meta.url))) {
    const texts = Object.entries(JSON.parse(read(`src/i18n/catalogues/${name}`)));
    catalogues[name.replace('.json', '')] = Object.fromEntries(
      texts.filter(([text]) => source.includes(`'${text}'`)),
    );
  }
  const code = source.replace(/^\s*(\/[/*].*\n)?/gm, '');
  return `(function(OLDEST,CATALOGUES){${code}})(${JSON.stringify(OLDEST)},${JSON.stringify(catalogues)})`;
}

/** Puts the message for browsers that are too old ahead of the app. */
export function oldBrowser() {
  const source = script();
  const fileName = `assets/old-browser-${createHash('sha256').update(source).digest('hex').slice(0, 8)}.js`;
  return {
    name: 'postil-old-browser',
    apply: 'build',
    generateBundle() {
      this.emitFile({ type: 'asset', fileName, source });
    },
    // Deferred scripts and modules run in the page's order. A file, since the oldest security policies know no hashes.
    transformIndexHtml: {
      order: 'post',
      handler: (html) =>
        html.replace('<script type="module"', `<script defer src="./${fileName}"></script>\n    $&`),
    },
  };
}
