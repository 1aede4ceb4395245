import { type Command, Option } from 'commander';
import { repeatable } from '../flags';
import type { PackFlags, RequestFlags } from './request';

const withRequestFlags = (command: Command): Command =>
  command
    .argument('<source>', 'a ZIM file, a split archive or an http(s) URL')
    .option('--budget <size>', 'the room for the pack, such as 12GB (default: free space less a margin)')
    .option('--topic <title...>', 'articles or categories to grow from (default: the whole archive)')
    .option('--search <words>', 'grow from the best hits of a search; may be repeated', repeatable)
    .option('--topics-file <file>', 'a text file with one topic on each line')
    .option('--page <title>', 'a further article, taken without its links; may be repeated', repeatable)
    .option('--depth <n>', 'steps of links or sub-categories from each topic (default: 1)')
    .addOption(
      new Option('--media <which>', 'pictures, sound and video (default: all)').choices(['none', 'all']),
    )
    .option('--max-article <size>', 'leave out articles whose HTML is larger')
    .option('--max-transfer <size>', 'fetch no more than this')
    .option('--sample <size>', 'fetch no more than this to plan a remote archive')
    .option(
      '--like <pack>',
      "start from an earlier pack's request, to widen it or make it from a new edition",
    )
    .option('--cache <size>', 'keep no more than this of a remote archive on disk meanwhile')
    .option('--skip-unknown', 'leave out topics that the archive lacks, instead of stopping')
    .option('--index', 'include a Xapian search index (needs libzim)')
    .option('--json', 'print one JSON object');

export function addPackCommands(program: Command): void {
  withRequestFlags(program.command('plan'))
    .description('show the packs that an archive could give within a budget')
    .action(async (source: string, flags: RequestFlags) => (await import('./plan')).printPlan(source, flags));

  withRequestFlags(program.command('pack'))
    .description('write a smaller archive that fits a budget; run it again to resume')
    .requiredOption('-o, --output <file>', 'the pack to write')
    .option('--option <id>', 'which option of the plan (default: the first)')
    .option('--split [size]', 'write parts of at most this size (default: what FAT32 allows)')
    .action(async (source: string, flags: PackFlags) => (await import('./pack')).writePack(source, flags));
}
