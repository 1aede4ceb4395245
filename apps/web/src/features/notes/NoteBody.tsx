import { placeOf, type Target } from '@postil/annotations';
import { clockTime, pdfPageOf } from '@postil/documents/core';
import type { Entry } from '@postil/sync-client';
import { Bookmark, CornerDownRight, FileText, Link2, type LucideIcon, Mic, PenLine } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { hrefOfPlace } from '../../data/addresses/place-address';
import { KIND_NAMES, pageName } from '../../data/notes/entries';
import { farEndMarkId } from '../../data/notes/page-notes';
import { t } from '../../i18n';
import { NoteEditor } from './NoteEditor';
import { NoteText } from './NoteText';
import { Quotation } from './Quotation';
import { QUOTE_SHOWN } from './quote-preview';
import { VoicePlayer } from './VoicePlayer';

const KIND_ICONS: Record<string, LucideIcon | undefined> = {
  'page-note': FileText,
  bookmark: Bookmark,
  drawing: PenLine,
  voice: Mic,
  link: Link2,
  reply: CornerDownRight,
};

/** The editor shows them all. A note from a file can have thousands. */
const TAGS_SHOWN = 30;
const LONGEST_TAG_SHOWN = 100;

/** The passage that an annotation is on or, lacking one, its kind. */
export function Passage({ entry, place }: { entry: Entry; place: Target }): ReactNode {
  const { kind } = entry.annotation;
  const Icon = KIND_ICONS[kind];
  const words = place.quote?.exact ?? place.section?.text ?? place.section?.heading ?? place.section?.id;
  const page = place.pageLabel ?? place.page ?? pdfPageOf(place.path);
  const time = place.time && clockTime(place.time.start);
  const kindName = time ? t('At {time}', { time }) : place.area ? t('Marked area') : t(KIND_NAMES[kind]);
  return (
    <span className="passage" dir="auto">
      {Icon && <Icon size={15} aria-label={words && t(KIND_NAMES[kind])} aria-hidden={!words} />}
      {place.quote ? <Quotation place={place} /> : <span>{words?.slice(0, QUOTE_SHOWN) ?? kindName}</span>}
      {page && <span className="passage-page">{t('p. {number}', { number: String(page) })}</span>}
      {words && time && <span className="passage-page">{time}</span>}
    </span>
  );
}

interface NoteBodyProps {
  entry: Entry;
  /** Shown at the far end of a link, so that it points back. */
  incoming?: boolean;
  editing: boolean;
  onDone(): void;
}

export function NoteBody({ entry, incoming, editing, onDone }: NoteBodyProps): ReactNode {
  const { annotation } = entry;
  const otherEnd = incoming ? placeOf(annotation) : annotation.linkTo;
  return (
    <>
      {otherEnd && (
        <Link className="link-end" href={hrefOfPlace(otherEnd, incoming ? entry.key : farEndMarkId(entry))}>
          {incoming
            ? t('Linked from {title}', { title: pageName(otherEnd) })
            : t('Links to {title}', { title: pageName(otherEnd) })}
          <Quotation place={otherEnd} dir="auto" />
        </Link>
      )}
      {annotation.audio && <VoicePlayer layer={entry.layer} audio={annotation.audio} />}
      {editing ? (
        <NoteEditor entry={entry} onDone={onDone} />
      ) : (
        <>
          <NoteText text={annotation.note} />
          {annotation.tags.length > 0 && (
            <p className="row tags">
              {annotation.tags.slice(0, TAGS_SHOWN).map((tag) => (
                <Link key={tag} className="badge" href={`/notebook?${new URLSearchParams({ tag })}`}>
                  <bdi>#{tag.slice(0, LONGEST_TAG_SHOWN)}</bdi>
                </Link>
              ))}
              {annotation.tags.length > TAGS_SHOWN && (
                <span className="muted small">
                  {t('and {count, number} more', { count: annotation.tags.length - TAGS_SHOWN })}
                </span>
              )}
            </p>
          )}
        </>
      )}
    </>
  );
}
