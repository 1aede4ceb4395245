import { type Annotation, pageOf, placeOf, type Target, threadPlaceOf } from '@postil/annotations';
import { utcDate } from '../dates';
import { contributorsOf, creatorOf, type Entry, importerOf } from '../entry';
import { sourceOf } from '../source';
import { noteText, plain, quotation, tagName } from './markdown-text';
import { inReadingOrder, pageNameOf, passageOf, type Thread, timeNameOf, titleOf } from './reading-order';

/** What a file for people can say beyond the notes themselves, where the caller knows it. */
export interface MarkdownOptions {
  label?: string;
  /** An IANA name. By default, this machine's. */
  timeZone?: string;
  /** The entries are in the order of their books already. */
  isOrdered?: boolean;
  archiveOf?(work: string): { title: string; date: string } | undefined;
  /** The passage with its paragraphs: see `locateAll`. */
  passageAt?(place: Target): string | undefined;
  /** The address that opens a place in Postil, at a note if one is given. */
  linkTo?(place: Target, entry?: Entry): string;
  realName?(username: string): string | undefined;
}

const calendars = new Map<string | undefined, Intl.DateTimeFormat>();

/** Such as 2026-03-04. */
export function localDay(date: string, timeZone?: string): string | undefined {
  const time = utcDate(date);
  if (!time) return undefined;
  if (!calendars.has(timeZone))
    calendars.set(
      timeZone,
      new Intl.DateTimeFormat('en', { timeZone, year: 'numeric', month: '2-digit', day: '2-digit' }),
    );
  const parts = calendars.get(timeZone)!.formatToParts(new Date(time));
  return ['year', 'month', 'day'].map((name) => parts.find(({ type }) => type === name)!.value).join('-');
}

export const link = (text: string, address: string): string =>
  `[${plain(text)}](${address.replace(/[()]/g, (bracket) => (bracket === '(' ? '%28' : '%29'))})`;

export const tagsOf = ({ tags }: Annotation): string[] => [...new Set(tags.map(tagName).filter(Boolean))];

const isBareInk = ({ first: { annotation }, replies }: Thread): boolean =>
  annotation.kind === 'drawing' && !annotation.note.trim() && annotation.tags.length + replies.length === 0;

/** Ink cannot be shown, so all that one person drew on a page and said nothing about is named once. */
export function threadsOf(entries: Entry[], { isOrdered }: MarkdownOptions): Thread[] {
  const threads = inReadingOrder(entries);
  const order = new Map(isOrdered ? entries.map((entry, at) => [entry, at]) : []);
  if (isOrdered) threads.sort((a, b) => order.get(a.first)! - order.get(b.first)!);
  const inked = new Set<string>();
  return threads.filter((thread) => {
    if (!isBareInk(thread)) return true;
    const place = placeOf(thread.first.annotation);
    const key = `${thread.first.sidecar}\0${pageOf(place)}\0${place.page}`;
    return !inked.has(key) && inked.add(key);
  });
}

function attachmentOf({ kind, audio, linkTo }: Annotation, options: MarkdownOptions): string | undefined {
  if (audio) return `*Voice note, ${Math.round(audio.seconds)} s*`;
  if (linkTo) {
    const passage = passageOf(linkTo);
    const address = options.linkTo?.(linkTo) ?? sourceOf(linkTo);
    return `Links to ${link(titleOf(linkTo), address)}${passage && `: “${plain(passage)}”`}`;
  }
  return kind === 'drawing' ? '*Drawing*' : kind === 'bookmark' ? '*Bookmark*' : undefined;
}

function blocksOf(entry: Entry, place: Target, options: MarkdownOptions): string[] {
  const { annotation } = entry;
  const named = (username: string): string => plain(options.realName?.(username) ?? username);
  const importer = importerOf(entry);
  const byline = [
    [creatorOf(entry) ?? [], contributorsOf(entry)].flat().map(named).join(', '),
    localDay(annotation.created, options.timeZone),
    importer && `imported by ${named(importer)}`,
    tagsOf(annotation)
      .map((tag) => `#${tag}`)
      .join(' '),
    options.linkTo && link('Open in Postil', options.linkTo(place, entry)),
  ].filter(Boolean);
  return [
    annotation.question && '**Question**',
    attachmentOf(annotation, options),
    noteText(annotation.note),
    byline.length > 0 && `— ${byline.join(' · ')}`,
  ].flatMap((block) => block || []);
}

export function threadText({ first, replies }: Thread, options: MarkdownOptions): string {
  const place = threadPlaceOf(first.annotation) ?? placeOf(first.annotation);
  const passage = quotation(options.passageAt?.(place) ?? place.quote?.tex ?? passageOf(place));
  const [page, time] = [pageNameOf(place), timeNameOf(place)];
  return [
    ...(page ? [`*Page ${plain(page)}*`] : []),
    ...(time ? [`*At ${time}*`] : []),
    ...(passage ? [passage] : []),
    ...blocksOf(first, place, options),
    ...replies.flatMap((reply) => ['**Reply**', ...blocksOf(reply, place, options)]),
  ].join('\n\n');
}
