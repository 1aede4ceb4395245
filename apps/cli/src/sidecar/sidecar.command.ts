import { type Command, Option } from 'commander';
import { withServerFlags } from '../flags';
import type { ConvertOptions } from './convert';
import type { ExportOptions, ImportOptions } from './transfer';

const FILE = 'W3C or Hypothesis annotations as JSON, or - for standard input';
const WORK = "a work, such as wikipedia_en_all, or an archive's UUID";

const writesFile = (command: Command): Command =>
  command
    .option('-o, --output <file>', 'write here instead of to standard output')
    .addOption(
      new Option('--format <format>', "by default the output's ending decides, or else w3c").choices([
        'w3c',
        'markdown',
        'csv',
      ]),
    );

const usesServer = (command: Command): Command =>
  withServerFlags(command).option('--layer <id>', "a group's layer instead of your private one");

export function addSidecarCommand(program: Command): void {
  const sidecar = program.command('sidecar').description('move, convert and check files of annotations');

  sidecar
    .command('resolve')
    .description('print where each annotation stands in an archive, a JSON line for each')
    .argument('<source>', 'a ZIM file, a split archive or an http(s) URL')
    .argument('<file>', FILE)
    .action(async (source: string, file: string) => (await import('./resolve')).printPlaces(source, file));

  writesFile(sidecar.command('convert'))
    .description('rewrite a file as W3C annotations, Markdown or CSV, with no server')
    .argument('<file>', FILE)
    .option('--archive <source>', 'turn section anchors into ranges in this archive')
    .option('--work <work>', "the work of annotations that name none; by default the archive's")
    .action(async (file: string, options: ConvertOptions) =>
      (await import('./convert')).convert(file, options),
    );

  usesServer(writesFile(sidecar.command('export')))
    .description("download a layer's annotations from a server")
    .argument('[work]', WORK)
    .option('--all', 'everything of yours, in every layer')
    .action(async (work: string | undefined, options: ExportOptions) =>
      (await import('./transfer')).download(work, options),
    );

  usesServer(sidecar.command('import'))
    .description('add a file to a layer on a server, and print the report as JSON')
    .argument('<work>', WORK)
    .argument('<file>', FILE)
    .action(async (work: string, file: string, options: ImportOptions) =>
      (await import('./transfer')).upload(work, file, options),
    );
}
