import { decodeText } from '@postil/saved-text';
import { type Archive, findPage, type Item, readMetadata } from '@postil/zim';
import { escapeHtml } from '../escape-html';
import type { LayoutPage } from '../layouts/layout';
import { LIMITS } from '../limits';
import { clockTime, timeFragment } from '../media-time';
import { resolveReference } from '../references';
import { addressOf, type Heading, pageStart, paragraphs } from './course-page';
import { type Cue, paragraphsOf, readCues } from './cues';
import { readStoredPage, type StoredPage } from './stored-page';

export interface Track {
  path: string;
  language: string;
  label: string;
}

/** A video or a sound, as any scraper may describe one. */
export interface Video extends Heading {
  media: string;
  poster?: string;
  spokenLanguage?: string;
  tracks: Track[];
  chapters?: { start: number; title: string }[];
}

/** `eng` and `en-GB` are both `en`. */
function baseLanguage(code: string): string {
  const base = code.split(/[-_]/)[0]!.toLowerCase();
  return /^[a-z]{2,3}$/.test(base) ? Intl.getCanonicalLocales(base)[0]! : '';
}

/** The archive's own language comes first, and then the one that is spoken. */
async function inOrderOfUse(archive: Archive, { tracks, spokenLanguage = '' }: Video): Promise<Track[]> {
  const listed = (await readMetadata(archive)).Language?.split(',') ?? [];
  const wanted = [listed.length === 1 ? listed[0]! : '', spokenLanguage, 'en', ...listed].map(baseLanguage);
  const rank = ({ language }: Track): number =>
    (language && wanted.indexOf(baseLanguage(language)) + 1) || wanted.length + 1;
  return [...tracks].sort((a, b) => rank(a) - rank(b) || a.language.length - b.language.length);
}

/** No part of the text, so a quote runs on from one paragraph to the next. */
const timeLink = (start: number): string =>
  `<a data-postil="time" href="#${timeFragment({ start })}">${clockTime(start)}</a>`;

/** An element for each cue would make a talk in fifty languages too heavy for a phone. */
function paragraph(cues: Cue[]): string {
  const times = cues.map(({ start, end, text }) => [start, end, text.length].join()).join(' ');
  const words = cues.map(({ text }) => escapeHtml(text)).join(' ');
  return `<p data-cues="${times}">${timeLink(cues[0]!.start)}${words}</p>`;
}

/** Every language is in the page, so that all notes on a video are on one path. One shows at a time. */
async function transcripts(archive: Archive, video: Video): Promise<Map<Track, string>> {
  const found = new Map<Track, string>();
  const read = new Set<string>();
  let { subtitleBytes: bytesLeft, transcriptCharacters: room } = LIMITS;
  for (const track of await inOrderOfUse(archive, video)) {
    const item = await findPage(archive, track.path);
    if (!item || read.has(item.path)) continue;
    read.add(item.path);
    const size = await archive.sizeOf(item);
    if (size > bytesLeft) continue;
    bytesLeft -= size;
    const cues = readCues(decodeText({ ...item, bytes: await archive.read(item) }));
    const html = paragraphsOf(cues).map(paragraph).join('\n');
    if ((room -= html.length) < 0) break;
    if (html) found.set(track, html);
  }
  return found;
}

/** Inert: the app plays it beside the page, and a pack finds its files here. */
async function player(archive: Archive, { media, poster }: Video): Promise<string> {
  const item = await findPage(archive, media);
  const about = item
    ? ` data-path="${escapeHtml(item.path)}" data-size="${await archive.sizeOf(item)}" data-type="${escapeHtml(item.mimeType)}"`
    : '';
  const picture = poster ? ` poster="${addressOf(poster)}" data-poster="${escapeHtml(poster)}"` : '';
  return `<template data-player><video src="${addressOf(item?.path ?? media)}"${about}${picture}></video></template>`;
}

async function render(archive: Archive, video: Video): Promise<string> {
  const texts = await transcripts(archive, video);
  const languages = new Set([...texts.keys()].map(({ language }) => language));
  const general = video.lines.filter(({ language }) => !language || !languages.has(language));
  const said = new Set(general.map(({ text }) => text));
  const chapters = (video.chapters ?? []).map(
    ({ start, title }) => `<div dir="auto">${timeLink(start)}${escapeHtml(title)}</div>`,
  );
  const sections = [...texts].map(([{ language, label }, html], at) => {
    const own = video.lines.filter((line) => line.language === language && !said.has(line.text));
    const attributes = `data-transcript="${escapeHtml(label)}" lang="${escapeHtml(language)}" dir="auto"`;
    return `<section ${attributes}${at > 0 ? ' hidden="until-found"' : ''}>${paragraphs(own, video.title)}${html}</section>`;
  });
  return (
    pageStart({ ...video, lines: general }) +
    (await player(archive, video)) +
    chapters.join('') +
    sections.join('')
  );
}

/** The page on which a video is read: what is said about it, and what is said in it. */
export const playerPage = (archive: Archive, video: Video, entries: string[] = []): LayoutPage => ({
  title: video.title,
  hasPlayer: true,
  entries: [...entries, ...new Set(video.tracks.map(({ path }) => path))],
  html: () => render(archive, video),
});

export async function storedPageOf(archive: Archive, item: Item): Promise<StoredPage> {
  const isSmall = (await archive.sizeOf(item)) <= LIMITS.pageBytes;
  return readStoredPage(isSmall ? decodeText({ ...item, bytes: await archive.read(item) }) : '');
}

/** The video that a scraper's own page plays, if it plays one. `pathOf` gives the entry behind one of its addresses. */
export function videoOn(
  { path, title }: Pick<Item, 'path' | 'title'>,
  page: StoredPage,
  pathOf = (href: string): string => resolveReference({ href, from: path }).paths.at(-1) ?? '',
): Video | undefined {
  if (!page.media) return undefined;
  return {
    path,
    title: page.title || title,
    lines: page.lines,
    media: pathOf(page.media),
    poster: page.poster && pathOf(page.poster),
    spokenLanguage: page.spokenLanguage,
    tracks: page.tracks.map(({ href, ...track }) => ({ ...track, path: pathOf(href) })),
  };
}
