import { pageKey } from '@postil/anchoring';
import { type Annotation, placeOf } from '@postil/annotations';
import { utcDate } from '../dates';
import { type Entry, importerOf, writersOf } from '../entry';
import { sourceOf } from '../source';
import { inReadingOrder, pageNameOf, passageOf, type Thread, titleOf } from './reading-order';

const plain = (text: string): string =>
  text
    .trim()
    .replace(/\s+/g, ' ')
    .replace(/[\\`*_[\]<>&#|~]|^[+=-]/g, '\\$&')
    .replace(/^(\d+)([.)])/, '$1\\$2');

const FENCE = /^(```+(?=[^`]*$)|~~~+)/;
const CLOSING_FENCE = /^ {0,3}(`+|~+)[ \t]*$/;

/**
 * A note stays Markdown, but no viewer may run it as HTML or fetch its pictures. Only fenced code at
 * the margin is left alone, since it alone is sure to be read as code.
 */
function inert(note: string): string {
  let fence: string | undefined;
  const lines = note.split(/\r\n?|\n/).map((line) => {
    if (fence) {
      if (CLOSING_FENCE.exec(line)?.[1]!.startsWith(fence)) fence = undefined;
      return line;
    }
    fence = FENCE.exec(line)?.[1];
    if (fence) return line;
    return line
      .replace(/^( {1,3})(?=```|~~~)/, '$1\\')
      .replace(/\\.|<(?=[a-z/!?])|!(?=\[)/gi, (found) => (found.length > 1 ? found : `\\${found}`));
  });
  return [...lines, ...(fence ? [fence] : [])].join('\n');
}

function attachmentOf({ kind, audio, linkTo }: Annotation): string | undefined {
  if (audio) return `*Voice note, ${Math.round(audio.seconds)} s*`;
  if (linkTo) {
    const passage = passageOf(linkTo);
    return `Links to [${plain(titleOf(linkTo))}](${sourceOf(linkTo)})${passage && `: “${plain(passage)}”`}`;
  }
  return kind === 'drawing' ? '*Drawing*' : kind === 'bookmark' ? '*Bookmark*' : undefined;
}

function blocksOf(entry: Entry): string[] {
  const { annotation } = entry;
  const importer = importerOf(entry);
  const byline = [
    writersOf(entry),
    utcDate(annotation.created)?.slice(0, 10),
    importer && `imported by ${importer}`,
    ...annotation.tags.map((tag) => `#${tag}`),
  ].filter(Boolean);
  return [
    attachmentOf(annotation),
    inert(annotation.note.trimEnd()),
    byline.length > 0 ? plain(`— ${byline.join(' · ')}`) : undefined,
  ].flatMap((block) => block || []);
}

function threadText({ first, replies }: Thread): string {
  const passage = plain(passageOf(placeOf(first.annotation)));
  const page = pageNameOf(placeOf(first.annotation));
  return [
    ...(page ? [`*Page ${plain(page)}*`] : []),
    ...(passage ? [`> ${passage}`] : []),
    ...blocksOf(first),
    ...replies.flatMap((reply) => ['**Reply**', ...blocksOf(reply)]),
  ].join('\n\n');
}

export const markdownHead = (label = 'Notes'): string => `# ${plain(label)}\n`;

/** The entries must be whole pages. */
export function markdownPages(entries: Entry[]): string {
  const blocks: string[] = [];
  let page: string | undefined;
  for (const thread of inReadingOrder(entries)) {
    const place = placeOf(thread.first.annotation);
    const key = `${place.work}/${pageKey(place.path)}`;
    blocks.push(
      key === page ? '---' : `## [${plain(titleOf(place))}](${sourceOf(place)})`,
      threadText(thread),
    );
    page = key;
  }
  return blocks.map((block) => `\n${block}\n`).join('');
}

/** For people to read: pages, then passages in order, each with its thread. Audio and ink are only named. */
export const exportMarkdown = (entries: Entry[], { label }: { label?: string } = {}): string =>
  markdownHead(label) + markdownPages(entries);
