import { placeOf } from '@postil/annotations';
import { clockTime } from '@postil/documents/core';
import { pause } from '@postil/network';
import type { Entry } from '@postil/sync-client';
import {
  authorName,
  isHidden,
  KIND_NAMES,
  pageName,
  statedCreator,
  usernameOf,
} from '../../../data/notes/entries';
import { groupNoteFacts } from '../../../data/notes/group-authors';
import type { PageNote } from '../../../data/notes/page-notes';
import { t } from '../../../i18n';
import { formatDate, formatFacts } from '../../../i18n/format';
import {
  loadNoteMaths,
  mayHaveFormulas,
  noteRenderer,
  piecesOf,
  QUOTE_SHOWN,
  quotePieces,
} from '../../notes';
import type { PrintJob } from './print-job';
import { element } from './sheet';

export interface ListedNote {
  note: PageNote;
  /** Its number in the text, or its page. */
  label?: string;
  isLost?: boolean;
}

/** A bare highlight or drawing is seen in the text, and needs no line in the list. */
export const hasWords = ({ entry: { annotation }, replies }: PageNote): boolean =>
  annotation.note.trim() !== '' ||
  annotation.tags.length > 0 ||
  replies.length > 0 ||
  annotation.kind === 'voice' ||
  annotation.kind === 'link';

async function noteText(text: string, ended: AbortSignal): Promise<HTMLElement> {
  if (/[$\\]/.test(text)) await loadNoteMaths().catch(console.warn);
  const render = noteRenderer();
  const shown = element('div', 'note-text');
  for (const [i, piece] of piecesOf(text).pieces.entries()) {
    if (i > 0) await pause(0);
    ended.throwIfAborted();
    shown.appendChild(element('div', 'note-piece')).innerHTML = render(piece).html;
  }
  return shown;
}

/** On paper, "You" would be whoever holds it. */
function byline(entry: Entry, ownSidecar: string, facts: (string | false | undefined)[] = []): HTMLElement {
  const { layer, sidecar, annotation } = entry;
  const author =
    usernameOf(layer, sidecar) ?? (sidecar !== ownSidecar && authorName(layer, sidecar, ownSidecar));
  const tags = annotation.tags.map((tag) => `#${tag}`).join(' ');
  return element(
    'p',
    'print-byline',
    formatFacts([
      statedCreator(entry) ?? author,
      ...groupNoteFacts(entry, false),
      formatDate(annotation.created),
      annotation.audio && t(KIND_NAMES.voice),
      ...facts,
      tags,
    ]),
  );
}

export async function notesSection(
  listed: ListedNote[],
  { pages, ownSidecar, ended }: PrintJob,
): Promise<HTMLElement> {
  const section = element('section', 'print-notes', element('h2', '', t('Notes')));
  for (const { note, label, isLost } of listed) {
    const { entry, place, incoming, replies } = note;
    const { annotation } = entry;
    const words = place.quote?.exact ?? place.section?.heading ?? '';
    const plain = [words.slice(0, QUOTE_SHOWN)];
    const quote = mayHaveFormulas(place) ? await quotePieces(place, pages).catch(() => plain) : plain;
    const otherEnd = incoming ? placeOf(annotation) : annotation.linkTo;
    const title = otherEnd && pageName(otherEnd);
    const heading = element('p', 'print-quote', ...(label ? [element('b', '', label)] : []));
    heading.append(
      words
        ? element('q', '', ...quote, words.length > QUOTE_SHOWN ? '…' : '')
        : place.time
          ? t('At {time}', { time: clockTime(place.time.start) })
          : t(KIND_NAMES[annotation.kind]),
    );
    const item = element(
      'div',
      'print-note',
      heading,
      await noteText(annotation.note, ended),
      byline(entry, ownSidecar, [
        title && (incoming ? t('Linked from {title}', { title }) : t('Links to {title}', { title })),
        isLost && t('This passage is not in this edition.'),
      ]),
    );
    for (const reply of replies.filter((each) => !isHidden(each)))
      item.append(
        element('div', 'print-note', await noteText(reply.annotation.note, ended), byline(reply, ownSidecar)),
      );
    section.append(item);
  }
  return section;
}
