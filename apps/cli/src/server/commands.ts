import { Option, type Command } from 'commander';

const dataDirOption = (): Option => new Option('--data-dir <folder>', 'where the embedded database is kept');
const maintenance = (): Promise<typeof import('./maintenance')> => import('./maintenance');

export function addServerCommands(program: Command): void {
  const servingCommand = (name: string): Command =>
    program
      .command(name)
      .argument('[archives...]', 'ZIM, PDF, EPUB, HTML, Markdown or video files, or folders of them')
      .option('--port <number>', 'the port to listen on (default: 8080)')
      .option('--https-port <number>', 'also serve HTTPS, on this port')
      .option(
        '--host <address>',
        'the address to listen on; 0.0.0.0 lets other devices in (default: 127.0.0.1)',
      )
      .addOption(dataDirOption())
      .option('--role <role>', 'all, api, gateway or worker (default: all)');

  servingCommand('serve')
    .description('run the reader and the sync service')
    .action(async (archives: string[], flags: object) =>
      (await import('./serve')).serve({ ...flags, archives }),
    );

  servingCommand('doctor')
    .description('say what would stop `serve` with the same arguments, what is missing, and how to get it')
    .action(async (archives: string[], flags: object) =>
      (await import('../doctor/doctor')).doctor({ ...flags, archives }),
    );

  program
    .command('backup')
    .description('save all accounts and notes to one file, while the server runs or not')
    .argument('[file]', 'the file to write, or a folder to write a dated one in', '.')
    .addOption(dataDirOption())
    .action(async (file: string, flags: object) => (await maintenance()).backUpTo(file, flags));

  program
    .command('restore')
    .description('replace all accounts and notes with those of a backup, while the server runs or not')
    .argument('<file>')
    .option('--check', 'only check that the backup is whole')
    .addOption(dataDirOption())
    .action(async (file: string, flags: object) => (await maintenance()).restoreFrom(file, flags));

  addUserCommands(program.command('user').description('manage accounts without signing in'));
}

function addUserCommands(user: Command): void {
  const command = (usage: string, description: string): Command =>
    user.command(usage).description(description).addOption(dataDirOption());

  command('list', 'list the accounts').action(async (flags: object) =>
    (await maintenance()).listUsers(flags),
  );
  command('add <username>', 'make an account and print its password')
    .option('--admin', 'make it an admin')
    .action(async (name: string, flags: object) => (await maintenance()).addUser(name, flags));
  command('reset <username>', "print a new password, and sign out all of the account's devices").action(
    async (name: string, flags: object) => (await maintenance()).resetPassword(name, flags),
  );
  command('promote <username>', 'make an account an admin').action(async (name: string, flags: object) =>
    (await maintenance()).setAdmin(name, true, flags),
  );
  command('demote <username>', 'make an admin an ordinary account').action(
    async (name: string, flags: object) => (await maintenance()).setAdmin(name, false, flags),
  );
}
