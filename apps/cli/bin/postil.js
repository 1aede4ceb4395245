#!/usr/bin/env node
import { existsSync } from 'node:fs';

const main = new URL('../../../dist/cli/main.js', import.meta.url);
if (!existsSync(main)) {
  console.error(
    'postil: This copy is not built. Run `npm run build` in the checkout, before `npm pack` too, or install from git without --ignore-scripts.',
  );
  process.exit(1);
}
await import(main);
