import { ensureLibzim } from './libzim.js';
import { build } from './workspace.js';

const parent = process.ppid;
build();
// Only a pack's index for Kiwix needs the binding, and whoever asks for one is told how to get it.
if (!/^\W*(off|false|no|0)\W*$/i.test(process.env.POSTIL_LIBZIM ?? '')) ensureLibzim();

// A signal to npm alone ends the shell between it and this process, and would leave the server running.
const watch = setInterval(() => {
  if (process.ppid === parent) return;
  clearInterval(watch);
  process.kill(process.pid, 'SIGTERM');
}, 200).unref();

// npm runs scripts in the checkout, but a relative path means the folder the user typed it in.
process.chdir(process.env.INIT_CWD ?? '.');
process.argv.splice(2, 0, 'serve');
await import('../apps/cli/bin/postil.js');
