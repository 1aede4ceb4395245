import { version } from '@postil/server/platform/installation';
import { Command } from 'commander';
import { addAskCommands } from './ask/ask.command';
import { addServerCommands } from './server/commands';
import { addSidecarCommand } from './sidecar/sidecar.command';
import { addMirrorCommand } from './mirror/mirror.command';
import { addNotesCommand } from './notes/notes.command';
import { addPackCommands } from './pack/pack.command';
import { addZimCommand } from './zim/zim.command';
import { addClassCommand } from './class/class.command';

// Each command loads its heavy parts inside its action, so `postil zim ls` never pays for the server.
const program = new Command('postil')
  .description('Read ZIM archives and share notes on them, offline first')
  .version(version);
addServerCommands(program);
addZimCommand(program);
addPackCommands(program);
addSidecarCommand(program);
addNotesCommand(program);
addClassCommand(program);
addAskCommands(program);
addMirrorCommand(program);

// A reader such as `head` may close the pipe early, which is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? 0 : 1));

try {
  await program.parseAsync();
} catch (error) {
  const cause = error instanceof Error ? error.message : String(error);
  console.error(`postil: ${cause.trim().replace(/\s*\n\s*/g, ' ')}`);
  process.exit(1);
}
