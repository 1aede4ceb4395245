import { formatSize, type PackOption } from '@postil/planner';
import { planLocation } from '@postil/planner/node';
import { print, printable } from '../output';
import { locationSettings, readRequest, type RequestFlags } from './request';

export async function printPlan(source: string, flags: RequestFlags): Promise<void> {
  const { request } = await readRequest(flags, '.');
  const settings = locationSettings(source, flags);
  const { plan } = await planLocation(request, settings);
  if (flags.json) return print(`${JSON.stringify(plan)}\n`);

  const reuse = (settings.cacheBytes ?? Infinity) < plan.sampledBytes ? '' : ', which the download reuses';
  const sampled = `Planning fetched ${formatSize(plan.sampledBytes)} of at most ${formatSize(plan.sampleCapBytes)}${reuse}.`;
  const lines = [
    `${plan.source.title} (${formatSize(plan.source.sizeBytes)}) in a budget of ${formatSize(plan.budgetBytes)}`,
    ...plan.options.flatMap(describeOption),
    '',
    ...plan.notes,
    ...(plan.sampleCapBytes > 0 ? [sampled] : []),
    'To write one, run "postil pack" with the same flags, -o FILE and --option ID.',
  ];
  await print(`${lines.map(printable).join('\n')}\n`);
}

function describeOption(option: PackOption): string[] {
  const indent = ' '.repeat(13);
  const figure = (
    name: 'articles' | 'diskBytes' | 'transferBytes',
    format: (value: number) => string,
  ): string => (option.range?.[name] ?? [option[name]]).map((value) => format(value)).join(' to ');
  const sizes = `${figure('diskBytes', formatSize)} on disk, ${figure('transferBytes', formatSize)} to fetch`;
  const isOne = option.articles === 1 && !option.range;
  const articles = `${figure('articles', (count) => count.toLocaleString('en'))} ${isOne ? 'article' : 'articles'}`;
  return [
    '',
    `${option.id.padEnd(indent.length)}${option.label}${option.cut ? ', cut to fit' : ''}`,
    `${indent}${articles}, ${sizes} (${option.exact ? 'exact' : 'estimated'})`,
    `${indent}${option.sampleTitles.slice(0, 4).join(' · ')}`,
  ];
}
