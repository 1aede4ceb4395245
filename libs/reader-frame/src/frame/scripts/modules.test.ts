import { type ImportMap, Modules } from './modules';
import { FRAME, rewriteScript } from './rewrite';

const ROOT = 'https://archive.invalid/';

function site(files: Record<string, string>, importMap?: ImportMap) {
  const read: string[] = [];
  const modules = new Modules(
    async (url) => {
      const path = url.slice(ROOT.length).replace(/\?.*/, '');
      read.push(path);
      if (!(path in files)) throw new TypeError(`No ${path}`);
      return { url: ROOT + path, text: files[path]!, isJson: path.endsWith('.json') };
    },
    `${ROOT}index.html`,
    importMap,
  );
  const importer = (from) => (specifier) => modules.import(specifier, from);
  Object.assign(globalThis, { [FRAME]: { importer } });
  return { read, load: (path = 'main.js') => modules.import(`./${path}`, ROOT) as Promise<any> };
}

test('every form of import and export keeps its meaning', async () => {
  const { load } = site({
    'lib/a.js': `#!/usr/bin/env node
      export const { one, more: [two = 2, ...rest] } = { one: 1, more: [undefined, 3] }, four = Math.max(3, 4)
      const five = 5; export { five as 'a name', five as __proto__ }
      export default (1, 'a')
      export class Six {}`,
    'lib/b.js': `export default class { static is = 'b' }\n(() => {})()\nexport * from './a.js'; export const one = 'own'`,
    'lib/c.js': `export { default as a } from './a.js'; export * as all from '../lib/b.js'; export default async function* () {}`,
    'data.json': '{"seven":7}',
    'main.js': `import generator, { a, all } from './lib/c.js'
      import * as b from '/lib/b.js'
      import { 'a name' as five } from './lib/a.js?v=2'
      import data from './data.json' with { type: 'json' }
      // import 'nothing'
      export const found = [a, b === all, b.default.is, b.one, b.two, b.rest, b.four, five, data.seven, typeof generator,
        Object.keys(b).sort().join(), "import('x')", /import.meta/.source, this]`,
  });
  const names = 'Six,__proto__,a name,default,four,one,rest,two';
  expect((await load()).found).toEqual([
    'a',
    true,
    'b',
    'own',
    2,
    [3],
    4,
    5,
    7,
    'function',
    names,
    "import('x')",
    'import.meta',
    undefined,
  ]);
});

test('modules of a circle see each other’s functions at once, and each other’s variables as they change', async () => {
  const { load } = site({
    'main.js': `import { early, later } from './other.js'; export let count = 0;
      export default function () { return 'hoisted' }
      count++; export const found = [early, later()]`,
    'other.js': `import greet, { count } from './main.js'; let tooSoon; try { count } catch (error) { tooSoon = error.name }
      export const early = [greet(), tooSoon], later = () => count`,
  });
  expect((await load()).found).toEqual([['hoisted', 'ReferenceError'], 1]);
});

test('each runs once, in order, after what it waits for, and a lazy one is read only when it is asked for', async () => {
  const { load, read } = site({
    'log.js': 'export const log = []',
    'slow.js': `import { log } from './log.js'; await new Promise((done) => setTimeout(done)); log.push('slow')`,
    'quick.js': `import { log } from './log.js'; log.push('quick')`,
    'parts/lazy.js': `import { log } from '../main.js'; log.push(import.meta.url, import.meta.resolve('./x.png'))`,
    'main.js': `import './slow.js'; import './quick.js'; export { log } from './log.js';
      export const open = (name) => import(\`./parts/\${name}.js\`)`,
  });
  const { log, open } = await load();
  expect(read).not.toContain('parts/lazy.js');
  await Promise.all([open('lazy'), open('lazy')]);
  expect(log).toEqual(['slow', 'quick', `${ROOT}parts/lazy.js`, `${ROOT}parts/x.png`]);
});

test('an import map names modules, and a scope overrides it', async () => {
  const { load } = site(
    {
      'v/1.js': 'export default 1',
      'v/2.js': 'export default 2',
      'old/part.js': `export { default } from 'library'`,
      'main.js': `import a from 'library'; import b from 'parts/part.js'; export const found = [a, b]`,
    },
    { imports: { library: './v/2.js', 'parts/': './old/' }, scopes: { './old/': { library: './v/1.js' } } },
  );
  expect((await load()).found).toEqual([2, 1]);
});

test('a fault reaches whoever imports, and a file that was missing is asked for again', async () => {
  const files = {
    'main.js': `export * from './late.js'`,
    'bare.js': `import 'vue'`,
    'bad.js': 'export {',
    'throws.js': 'throw Error("no")',
  };
  const { load } = site(files);
  await expect(load('bare.js')).rejects.toThrow('"vue"');
  await expect(load('bad.js')).rejects.toThrow('Unexpected token');
  await expect(load('throws.js')).rejects.toThrow('no');
  await expect(load()).rejects.toThrow('No late.js');
  files['late.js'] = 'export const isHere = true';
  expect((await load()).isHere).toBe(true);
});

test('a classic script is changed only where it navigates or imports', () => {
  const kept = `a.location.href = 1; x.import('y'); "location.href = 2"; b = location.href;`;
  expect(rewriteScript(`${kept} window.location = 1; top.location.replace(2); import('z')`, 'u')).toBe(
    `${kept} ${FRAME}.at(window).location = 1; ${FRAME}.at(top.location).replace(2); ${FRAME}.importer("u")('z')`,
  );
});
