import type { Archive } from '@postil/zim';
import type { Command } from 'commander';
import { print } from '../output';
import type { CreateFlags } from './create';
import type { SearchFlags } from './search';

const SOURCE = 'a ZIM file, a split archive or an http(s) URL';

async function withArchive(source: string, use: (archive: Archive) => Promise<void>): Promise<void> {
  const { openArchive } = await import('./open');
  const archive = await openArchive(source);
  try {
    await use(archive);
  } finally {
    await archive.close();
  }
}

async function printContent(archive: Archive, path: string | undefined): Promise<void> {
  const { findPage } = await import('./open');
  const item = await (path === undefined ? archive.mainItem() : findPage(archive, path));
  if (!item)
    throw new Error(`${archive.source.name} has no ${path === undefined ? 'main page' : `entry ${path}`}`);
  for await (const chunk of archive.stream(item)) await print(chunk);
}

export function addZimCommand(program: Command): void {
  const zim = program.command('zim').description('look into an archive, or make one');

  zim
    .command('create')
    .description('put PDF, EPUB, HTML, Markdown and video files in an archive')
    .argument('<files...>', 'files, or folders of them')
    .requiredOption('-o, --output <file>', 'the .zim file to write')
    .option('--name <work>', 'its work: archives that share one share their notes (default: from the files)')
    .option('--title <title>', 'its title (default: from the files)')
    .action(async (files: string[], flags: CreateFlags) =>
      (await import('./create')).createArchive(files, flags),
    );

  zim
    .command('info')
    .description("print an archive's identity and metadata")
    .argument('<source>', SOURCE)
    .option('--json', 'print one JSON object')
    .option('--verify', 'also read the whole archive and compare it with its checksum')
    .action(async (source: string, options: { json?: boolean; verify?: boolean }) => {
      const { printInfo } = await import('./info');
      await withArchive(source, (archive) => printInfo(archive, options));
    });

  zim
    .command('ls')
    .description('list the entries')
    .argument('<source>', SOURCE)
    .option('--json', 'print a JSON line for each entry')
    .option('--hash', 'add the SHA-256 of each entry')
    .action(async (source: string, options: { json?: boolean; hash?: boolean }) => {
      const { printEntries } = await import('./list');
      await withArchive(source, (archive) => printEntries(archive, options));
    });

  zim
    .command('cat')
    .description("write an entry's bytes to standard output")
    .argument('<source>', SOURCE)
    .argument('[path]', 'the entry, as any edition names it; by default the main page')
    .action((source: string, path?: string) => withArchive(source, (archive) => printContent(archive, path)));

  zim
    .command('search')
    .description('search the full text, and print each hit with a snippet')
    .argument('<source>', `${SOURCE}, or a folder of archives`)
    .argument('<words...>', 'the words that an article must hold; \'"these words"\' is a phrase')
    .option('--any', 'find articles with any of the words')
    .option('--limit <number>', 'how many hits to print', '10')
    .option('--start <number>', 'how many hits to skip', '0')
    .option('--no-snippets', 'read no article, and so look for no phrase')
    .option('--json', 'print a JSON line for each hit')
    .action(async (source: string, words: string[], flags: SearchFlags) =>
      (await import('./search')).printSearch(source, words.join(' '), flags),
    );

  zim
    .command('dump')
    .description('write every entry to a file, and list those that needed another name')
    .argument('<source>', SOURCE)
    .argument('<folder>', 'a new or empty folder')
    .action(async (source: string, folder: string) => {
      const { dumpArchive } = await import('./dump');
      await withArchive(source, (archive) => dumpArchive(archive, folder));
    });
}
