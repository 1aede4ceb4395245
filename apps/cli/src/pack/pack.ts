import { dirname } from 'node:path';
import { formatSize, OPTION_IDS, type PackProgress, parseSize } from '@postil/planner';
import { packToFile } from '@postil/planner/node';
import { diskOf } from '@postil/system';
import { print } from '../output';
import { interruptibly } from './interruptibly';
import { locationSettings, type PackFlags, readRequest } from './request';

const FAT32_MAX_BYTES = 2 ** 32 - 1;
const BAR_WIDTH = 24;
/** A log is not redrawn, so it gets a line only now and then. */
const LOG_INTERVAL_MS = 5000;

export async function writePack(source: string, flags: PackFlags): Promise<void> {
  const { request, like } = await readRequest(flags, dirname(flags.output));
  const wanted = flags.option ?? like?.option;
  const option = OPTION_IDS.find((id) => id === wanted);
  if (wanted !== undefined && !option)
    throw new Error(`There is no option "${wanted}"; choose from ${OPTION_IDS.join(', ')}`);
  if (flags.split && !flags.output.endsWith('.zim'))
    throw new Error('The name of a split pack must end in .zim');

  const split = flags.split ?? (flags.output.endsWith('.zim') && (await diskOf(flags.output)).isFat);
  const packed = await interruptibly((signal) =>
    packToFile(request, {
      ...locationSettings(source, flags),
      output: flags.output,
      option,
      partBytes: split === true ? FAT32_MAX_BYTES : split ? parseSize(split) : undefined,
      budgetIsDefault: flags.budget === undefined && !like,
      onProgress: progressBar(),
      signal,
    }).finally(() => process.stderr.isTTY && process.stderr.write('\r\x1b[K')),
  );

  if (flags.json) return print(`${JSON.stringify(packed)}\n`);
  const summary = `${packed.articles.toLocaleString('en')} articles, ${formatSize(packed.sizeBytes)}`;
  await print([`Wrote ${packed.files.join(', ')}: ${summary}`, ...packed.notes, ''].join('\n'));
}

function progressBar(): (progress: PackProgress) => void {
  let loggedAt = Date.now();
  return ({ phase, fraction, articles, expectedArticles, fetchedBytes }) => {
    const bar = '#'.repeat(Math.round(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, '-');
    const counts =
      phase === 'planning' ? '' : ` ${articles}/${expectedArticles}, ${formatSize(fetchedBytes)} fetched`;
    const line = `[${bar}] ${Math.floor(fraction * 100)}% ${phase}${counts}`;
    if (process.stderr.isTTY)
      process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
    else if (Date.now() - loggedAt >= LOG_INTERVAL_MS) {
      loggedAt = Date.now();
      console.error(line);
    }
  };
}
