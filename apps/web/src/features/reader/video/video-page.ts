import { firstIndex, readDom, type Span } from '@postil/anchoring';
import { decodeText, type MediaTime } from '@postil/documents/core';
import type { Resource } from '@postil/reader-frame';
import type { ShownTranscript } from './player';

export interface Cue {
  time: Required<MediaTime>;
  /** In the page's text. */
  span: Span;
  text: string;
}

export interface Transcript {
  language: string;
  label: string;
  /** With its title and description. */
  span: Span;
  cues: Cue[];
}

export interface MediaFile {
  path: string;
  size: number;
  isSound: boolean;
}

export interface VideoPage {
  /** Undefined if the archive lacks it, as a pack may. */
  file?: MediaFile;
  poster?: string;
  transcripts: Transcript[];
}

/** Reads what `playerPage`, in `libs/documents`, wrote. The offsets are the frame's, since both read text by one rule. */
export function readVideoPage(entry: Resource): VideoPage {
  const { body } = new DOMParser().parseFromString(decodeText(entry), 'text/html');
  const whole = readDom(body);
  function cuesOf(paragraph: HTMLElement): Cue[] {
    let next = whole.spanOf(paragraph)!.start;
    return paragraph.dataset.cues!.split(' ').map((cue) => {
      const [start, end, length] = cue.split(',').map(Number) as [number, number, number];
      const span = { start: next, end: next + length };
      next = span.end + 1;
      return { time: { start, end }, span, text: whole.text.slice(span.start, span.end) };
    });
  }
  const video = body.querySelector<HTMLTemplateElement>('[data-player]')?.content.querySelector('video');
  const { path, size, type = '', poster } = video?.dataset ?? {};
  return {
    file: path ? { path, size: Number(size), isSound: type.startsWith('audio/') } : undefined,
    poster,
    transcripts: [...body.querySelectorAll<HTMLElement>('[data-transcript]')].map((section) => ({
      language: section.lang,
      label: section.dataset.transcript!,
      span: whole.spanOf(section)!,
      cues: [...section.querySelectorAll<HTMLElement>('[data-cues]')].flatMap(cuesOf),
    })),
  };
}

export function shownTranscript(transcripts: Transcript[], index: number): ShownTranscript | undefined {
  const shown = transcripts[index];
  return (
    shown && {
      language: shown.language,
      hides: (position) =>
        transcripts.some(({ span }, at) => at !== index && span.start <= position && position < span.end),
      page(entry) {
        let at = 0;
        const html = decodeText(entry).replace(
          /(<section data-transcript=[^>]*?)(?: hidden="until-found")?>/g,
          (_, start: string) => `${start}${at++ === index ? '' : ' hidden="until-found"'}>`,
        );
        return { ...entry, bytes: new TextEncoder().encode(html) };
      },
    }
  );
}

/** The last that has begun, or else the first. A player may stop a little short of the time that it was given. */
export const cueAt = (cues: Cue[], seconds: number): Cue | undefined =>
  cues[Math.max(0, firstIndex(cues.length, (at) => cues[at]!.time.start > seconds + 0.01) - 1)];

/** From the start of the first cue that a stretch of the text touches to the end of the last. */
export function timeOfSpan(transcripts: Transcript[], { start, end }: Span): MediaTime | undefined {
  for (const { cues } of transcripts) {
    const first = firstIndex(cues.length, (at) => cues[at]!.span.end > start);
    const last = firstIndex(cues.length, (at) => cues[at]!.span.start >= end) - 1;
    if (first > last) continue;
    const [from, to] = [cues[first]!.time.start, cues[last]!.time.end];
    return to > from ? { start: from, end: to } : { start: from };
  }
  return undefined;
}
