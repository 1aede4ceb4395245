import { build } from './workspace.js';

build();

// npm runs scripts in the checkout, but a relative path means the folder the user typed it in.
process.chdir(process.env.INIT_CWD ?? '.');
process.argv.splice(2, 0, 'serve');
await import('../apps/cli/bin/postil.js');
