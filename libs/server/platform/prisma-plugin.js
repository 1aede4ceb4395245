import { createRequire } from 'node:module';

const COMPILER =
  /getQueryCompilerWasmModule: async \(\) => \{\s*const \{ wasm \} = await import\("([^"]+)\.mjs"\)[^}]+\}/;
const FILE = 'prisma-query-compiler.wasm';

/**
 * Prisma ships its query compiler as megabytes of base64 in a script, which Node would parse at each start and hold
 * for good. This puts it beside the bundle as the WebAssembly that it is.
 */
export const prismaForNode = () => ({
  name: 'postil-prisma',
  transform: {
    filter: { id: /[\\/]generated[\\/]internal[\\/]class\.ts$/ },
    handler(code) {
      const [loader, script] = COMPILER.exec(code) ?? [];
      if (!loader) throw new Error('Prisma’s client no longer loads its query compiler as it did.');
      const { wasm } = createRequire(import.meta.url)(`${script}.js`);
      this.emitFile({ type: 'asset', fileName: FILE, source: Buffer.from(wasm, 'base64') });
      const bytes = `process.getBuiltinModule('node:fs').readFileSync(new URL('./${FILE}', import.meta.url))`;
      return code.replace(loader, `getQueryCompilerWasmModule: async () => new WebAssembly.Module(${bytes})`);
    },
  },
});
