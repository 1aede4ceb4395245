import { pageOf, placeOf, type Target } from '@postil/annotations';
import type { Entry } from '../entry';
import { sourceOf } from '../source';
import { plain } from './markdown-text';
import { link, type MarkdownOptions, threadsOf, threadText } from './markdown-threads';
import { titleOf } from './reading-order';

export type { MarkdownOptions };

export const markdownHead = (label = 'Notes'): string => `# ${plain(label)}\n`;

function headingOf(place: Target, { linkTo = sourceOf, archiveOf }: MarkdownOptions): string {
  const archive = archiveOf?.(place.work)?.title ?? place.work;
  return `## ${link(titleOf(place), linkTo(place))}${archive && ` · ${plain(archive)}`}`;
}

/** The entries must be whole pages. */
export function markdownPages(entries: Entry[], options: MarkdownOptions = {}): string {
  const blocks: string[] = [];
  let page: string | undefined;
  for (const thread of threadsOf(entries, options)) {
    const place = placeOf(thread.first.annotation);
    blocks.push(pageOf(place) === page ? '---' : headingOf(place, options), threadText(thread, options));
    page = pageOf(place);
  }
  return blocks.map((block) => `\n${block}\n`).join('');
}

/** For people to read: pages, then passages in order, each with its thread. Audio and ink are only named. */
export const exportMarkdown = (entries: Entry[], options: MarkdownOptions = {}): string =>
  markdownHead(options.label) + markdownPages(entries, options);
