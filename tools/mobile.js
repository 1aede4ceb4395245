import { build, run } from './workspace.js';

// npm run mobile -- ARGUMENT ... builds the app, then runs Capacitor's command, which only this needs.
// That command refuses a Node older than 22.

build();
// CI keeps it from asking questions, and from reporting its use.
run('npm', ['exec', '--yes', '--package=@capacitor/cli@8.6.3', '--', 'cap', ...process.argv.slice(2)], {
  env: { CI: 'true' },
});
