import { escapeHtml } from '../escape-html';
import { paragraphsOf, readCues } from '../video/cues';

export interface Subtitles {
  href: string;
  language: string;
  vtt: string;
}

/** SubRip differs from WebVTT in its first line and in the comma of its times. */
export const toVtt = (text: string): string =>
  text.startsWith('WEBVTT') ? text : `WEBVTT\n\n${text.replace(/(\d:\d\d),(\d{3})/g, '$1.$2')}`;

/** What is said, for other readers. Postil makes its own page from the subtitles. */
function transcriptOf({ vtt, language }: Subtitles): string {
  const paragraphs = paragraphsOf(readCues(vtt)).map(
    (cues) => `<p>${escapeHtml(cues.map(({ text }) => text).join(' '))}</p>`,
  );
  return `<section dir="auto" lang="${escapeHtml(language)}">${paragraphs.join('\n')}</section>`;
}

export function videoPage(title: string, href: string, subtitles: Subtitles[]): string {
  const tracks = subtitles.map(({ href, language }, at) => {
    const named = language && ` srclang="${escapeHtml(language)}" label="${escapeHtml(language)}"`;
    return `<track kind="subtitles" src="${escapeHtml(href)}"${named}${at === 0 ? ' default' : ''}>`;
  });
  return (
    `<!doctype html><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>${escapeHtml(title)}</title>` +
    `<h1 dir="auto">${escapeHtml(title)}</h1><video controls preload="metadata" style="width:100%" src="${escapeHtml(href)}">${tracks.join('')}</video>` +
    subtitles.map(transcriptOf).join('<hr>')
  );
}
