import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'rolldown';
import { buildTarget } from '../../tools/browsers/oldest.js';

// Makes dist/mobile: the very reader that the server serves, with the shell's script loaded ahead of it.

const OUT = 'dist/mobile';

function replaceOnce(text, pattern, replacement) {
  const changed = text.replace(pattern, replacement);
  if (changed === text) throw new Error(`The reader's page no longer has ${pattern}`);
  return changed;
}

rmSync(OUT, { recursive: true, force: true });
cpSync('dist/web', OUT, { recursive: true, filter: (path) => !path.endsWith('service-worker.js') });

let page = readFileSync(`${OUT}/index.html`, 'utf8');
page = replaceOnce(page, /(<script type="module"[^>]*) src=/, '$1 src="./shell/main.js" data-reader=');
// The server is whichever the user chooses. The article frame's own policy still shuts every address out.
page = replaceOnce(page, 'connect-src ', 'connect-src http: https: ws: wss: ');
page = replaceOnce(page, 'img-src ', 'img-src http: https: ');
page = replaceOnce(page, 'media-src ', 'media-src http: https: ');
writeFileSync(`${OUT}/index.html`, page);
// With no enclosure an archive's scripts never run. Here they could reach the native plugins.
writeFileSync(`${OUT}/enclosure.html`, '<!doctype html><title>Article</title>');

await build({
  input: 'apps/mobile/src/main.ts',
  tsconfig: 'tsconfig.base.json',
  transform: { target: buildTarget },
  output: { dir: `${OUT}/shell`, format: 'esm', minify: true },
});
