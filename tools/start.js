import { ensureLibzim } from './libzim.js';
import { build } from './workspace.js';

build();
const advice = /^\W*(off|false|no|0)\W*$/i.test(process.env.POSTIL_LIBZIM ?? '') ? undefined : ensureLibzim();
if (advice) console.error(advice);

// npm runs scripts in the checkout, but a relative path means the folder the user typed it in.
process.chdir(process.env.INIT_CWD ?? '.');
process.argv.splice(2, 0, 'serve');
await import('../apps/cli/bin/postil.js');
