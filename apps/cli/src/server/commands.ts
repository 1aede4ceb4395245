import { Option, type Command } from 'commander';

const dataDirOption = (): Option => new Option('--data-dir <folder>', 'where the embedded database is kept');

export function addServerCommands(program: Command): void {
  program
    .command('serve')
    .description('run the reader and the sync service')
    .argument('[archives...]', 'ZIM files, or folders of them')
    .option('--port <number>', 'the port to listen on (default: 8080)')
    .option(
      '--host <address>',
      'the address to listen on; 0.0.0.0 lets other devices in (default: 127.0.0.1)',
    )
    .addOption(dataDirOption())
    .option('--role <role>', 'all, api, gateway or worker (default: all)')
    .action(async (archives: string[], flags: object) =>
      (await import('./serve')).serve({ ...flags, archives }),
    );
}
