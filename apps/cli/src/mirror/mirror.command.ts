import { type Command, Option } from 'commander';
import { repeatable, type ServerOptions, withServerFlags } from '../flags';
import type { AdminClient } from './admin-client';

type ActionName = keyof typeof import('./actions');

const CATALOGUE = ['--catalogue <name>', 'a title or address; by default the one added first'] as const;
const COUNT = ['--count <n>', 'show this many, at most 500 (default: 50)'] as const;

const filters = (command: Command): Command =>
  command
    .option('--lang <codes>', 'any of these languages, such as fra,eng')
    .option('--tag <tags>', 'all of these tags')
    .option('--start <n>', 'skip this many')
    .option(...COUNT);

/** An action takes the client, the command's arguments, and then its options. */
async function run(name: ActionName, command: Command): Promise<void> {
  const [actions, { AdminClient }, { signedIn }] = await Promise.all([
    import('./actions'),
    import('./admin-client'),
    import('../client/signed-in'),
  ]);
  const options = command.opts<ServerOptions & { json?: boolean }>();
  const action = actions[name] as (client: AdminClient, ...rest: unknown[]) => Promise<void>;
  await signedIn(options, (send) =>
    action(new AdminClient(send, options.json ?? false), ...command.processedArgs, options),
  );
}

export function addMirrorCommand(program: Command): void {
  const mirror = program.command('mirror').description("run a server's library, as its admin");
  const define = (usage: string, action: ActionName, description: string): Command => {
    const command = withServerFlags(mirror.command(usage))
      .description(description)
      .option('--json', 'print JSON');
    return command.action(() => run(action, command));
  };

  define('status', 'status', 'show disk, queue and health');
  define('log [words...]', 'log', 'show who did what').option(...COUNT);
  define('settings', 'settings', 'show or change the settings')
    .option('--speed <size>', 'the most to download in a second, such as 200kB, or "any"')
    .option('--hours <span>', 'when to download, such as 18:00-06:00, or "any"')
    .option('--time-zone <zone>', "of the hours; by default the one set before, or else the server's")
    .option('--reserve <size>', 'disk space to keep free')
    .option('--watch <folder>', 'copy archives that appear in this folder on the server', repeatable)
    .option('--unwatch <folder>', 'stop watching it', repeatable);

  define('catalogues', 'catalogues', 'list the catalogues');
  define(
    'add-catalogue <address>',
    'addCatalogue',
    'add an OPDS catalogue, another Postil, or "kiwix"',
  ).option('--title <title>', 'what to call it');
  define('remove-catalogue <name>', 'removeCatalogue', 'remove a catalogue and its subscriptions');
  filters(define('browse [words...]', 'browse', "list a catalogue's archives"))
    .option('--category <name>', 'only this category')
    .option('--max-size <size>', 'none larger than this')
    .option(...CATALOGUE);

  define(
    'add [archives...]',
    'add',
    'queue archives by name, address or path on the server; "NAME pack 500MB: TOPIC; TOPIC" is a pack',
  )
    .option('--from <file>', 'a list or a Kiwix library.xml, or - for standard input')
    .option(...CATALOGUE)
    .addOption(new Option('--priority <level>', 'by default normal').choices(['low', 'normal', 'high']))
    .option('--dry-run', 'only show what would be queued, and whether it fits')
    .option('--skip-problems', 'queue the rest even if some lines are wrong')
    .option('--wait', 'return once they are in the library');
  define('upload <files...>', 'upload', 'send archives from this machine; run again, it resumes');
  define('queue', 'queue', 'list the downloads');
  define('wait', 'wait', 'return once what is queued has arrived');
  define('pause <names...>', 'pause', 'pause downloads');
  define('resume <names...>', 'resume', 'continue paused or failed downloads').alias('retry');
  define('cancel <names...>', 'cancel', 'cancel downloads, and delete what they have fetched');
  define('priority <level> <names...>', 'prioritise', 'set the priority of downloads: low, normal or high');

  filters(define('works [words...]', 'works', "list the library's works and their editions"));
  define('subscriptions', 'subscriptions', 'list the subscriptions');
  define('subscribe <name>', 'subscribe', "fetch a work's new editions, and delete its old ones")
    .option(...CATALOGUE)
    .option('--flavour <name>', 'such as maxi or nopic')
    .option('--keep-months <n>', 'keep the last edition of this many months (default: 2)', Number)
    .option('--keep-days <n>', 'keep every edition of this many days (default: 30)', Number);
  define('unsubscribe <work>', 'unsubscribe', 'stop; its editions stay').option(
    '--flavour <name>',
    'only this flavour',
  );
  define('update', 'update', 'look for new editions now');
  define(
    'switch <edition>',
    'switchTo',
    'count the annotations that would need reattaching, and open the work in this edition',
  )
    .option('--dry-run', 'only count')
    .option('--yes', 'switch even if some would');
  define('joins', 'joins', 'list the works that are joined, and those that seem to have been renamed');
  define('join <former> <work>', 'join', 'make one work of two, when it has been renamed');
  define('separate <former> <work>', 'separate', 'undo a join, or end its suggestion');
  define('remove <editions...>', 'remove', 'delete editions that Postil put in the library').option(
    '--unpin',
    'even if groups have pinned them',
  );
}
