import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { projectRoot } from '../support/shared-data';

const folder = join(projectRoot, 'dist/cli');
const scripts = new Map(
  readdirSync(folder)
    .filter((name) => name.endsWith('.js'))
    .map((name) => [name, readFileSync(join(folder, name), 'utf8')]),
);
const holding = (text: string) =>
  [...scripts].filter(([, code]) => code.includes(text)).map(([name]) => name);

/** The files and packages that loading a script loads at once. */
function loadedWith(name: string, found = new Set<string>()) {
  if (found.has(name)) return found;
  found.add(name);
  for (const [, imported] of scripts.get(name)?.matchAll(/^(?:import|export) (?:.* from )?"(.+)";$/gm) ?? [])
    loadedWith(imported!.replace('./', ''), found);
  return found;
}

const [server] = holding('Postil is running at');

test('no other command or child process loads the server', () => {
  expect([...scripts.keys()].filter((name) => loadedWith(name).has(server!))).toEqual([server]);
});

test('the server starts without what it seldom needs', () => {
  const loaded = loadedWith(server!);
  const seldom = ['jschardet', '@modelcontextprotocol', 'js-yaml', 'pdfjs-dist'].map((name) =>
    holding(`// node_modules/${name}/`),
  );
  expect(loaded).toContain('@node-rs/argon2');
  expect(seldom.flat().length).toBeGreaterThan(2);
  expect([...seldom.flat(), 'bullmq', 'ioredis'].filter((name) => loaded.has(name))).toEqual([]);
});
