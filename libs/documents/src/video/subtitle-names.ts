import { stemOf } from '../create/file-kinds';

const LANGUAGE_AND_ENDING = /^(?:[._]([a-z]{2,3}(?:[-_]\w+)?))?\.(?:vtt|srt)$/i;

/** If `name` is that of subtitles for the file `video`, as `talk.fr.srt` is for `talk.webm`, their language or ''. */
export function subtitleLanguage(video: string, name: string): string | undefined {
  const start = [video, stemOf(video)].find((each) => name.startsWith(each));
  const match = start !== undefined && LANGUAGE_AND_ENDING.exec(name.slice(start.length));
  return match ? (match[1]?.replace('_', '-') ?? '') : undefined;
}
