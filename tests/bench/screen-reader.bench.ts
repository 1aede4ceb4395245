import { findProgram } from '../support/programs';
import { startServer } from '../support/server';
import { sharedPath } from '../support/shared-data';
import { Desktop, PROGRAMS } from './screen-reader/desktop';
import { Listener } from './screen-reader/listener';
import { ARCHIVE, WALK } from './screen-reader/walk';

// Walks through the app with Orca and real key events. Prints what is said, and fails at the first silence.

const missing = PROGRAMS.filter((program) => !findProgram(program));
if (missing.length > 0) {
  console.log(`Skipped: needs ${missing.join(', ')}`);
  process.exit();
}

const server = await startServer({ args: [sharedPath('zims', `${ARCHIVE}.zim`)] });
const desktop = new Desktop();
try {
  await desktop.start();
  const user = new Listener(desktop);
  desktop.openBrowser(`http://school.test:${server.port}${/\/setup#\S+/.exec(server.stdout)![0]}`);
  await user.hear(/Finished loading/);
  for (const [name, step] of Object.entries(WALK)) {
    console.log(name);
    await step(user, server);
  }
  console.log(`\nOrca said what was expected in all ${Object.keys(WALK).length} steps.`);
} finally {
  await desktop.stop();
  await server.stop();
}
