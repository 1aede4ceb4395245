import { ApiError, UnreachableError } from '@postil/sync-client';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import type { OpenArchive } from '../../../data/archives/open-archive';
import { t } from '../../../i18n';
import { Button } from '../../../ui/Button';
import { Notice } from '../../../ui/Notice';
import { messageOf } from '../../../ui/use-task';
import type { Playback } from './playback';
import type { Transcript, VideoPage } from './video-page';

interface PictureProps {
  archive: OpenArchive;
  video: VideoPage;
  title: string;
  subtitles: Transcript | undefined;
  playback: Playback;
  problem: unknown;
}

function explain(problem: unknown): string {
  if (problem instanceof UnreachableError)
    return t('This video is not on this device, and the server cannot be reached.');
  // The server's refusal, or an archive that has been moved or cleared.
  if (problem instanceof ApiError || (problem as Error).name === 'ZimError') return messageOf(problem);
  return t('This browser cannot play this video, or its file is damaged. Try another browser.');
}

function usePoster(archive: OpenArchive, path: string | undefined): string | undefined {
  const [url, setUrl] = useState<string>();
  useEffect(() => {
    if (!path) return;
    // With no type, so that an SVG cannot be opened as a page of the app's origin.
    const made = archive.read(path).then(
      (file) =>
        file && URL.createObjectURL(new Blob([file.bytes as BlobPart], { type: 'application/octet-stream' })),
      () => undefined,
    );
    void made.then(setUrl);
    return () => void made.then((url) => url && URL.revokeObjectURL(url));
  }, [archive, path]);
  return url;
}

/** The browser's own player, or why there is none. */
export function Picture({ archive, video, title, subtitles, playback, problem }: PictureProps): ReactNode {
  const { file } = video;
  const element = useRef<HTMLVideoElement>(null);
  const [tries, setTries] = useState(0);
  const poster = usePoster(archive, video.poster);
  useEffect(
    () => (file && element.current ? playback.attach(element.current, archive, file) : undefined),
    [playback, archive, file, tries],
  );
  // One track, refilled for each language, so the reader's choice to turn subtitles off lasts.
  useEffect(() => {
    const media = element.current;
    if (!media || !subtitles || file?.isSound) return;
    const mode = media.textTracks[0]?.mode ?? 'showing';
    const track = media.textTracks[0] ?? media.addTextTrack('subtitles', t('Subtitles'));
    // A track that is off gives no list of its cues.
    track.mode = 'hidden';
    for (const cue of [...track.cues!]) track.removeCue(cue);
    // Or a jump to the start of one cue would show the one before it too.
    for (const { time, text } of subtitles.cues)
      track.addCue(
        new VTTCue(time.start, time.end - 0.002, text.replaceAll('&', '&amp;').replaceAll('<', '&lt;')),
      );
    track.mode = mode;
  }, [subtitles, file]);

  if (!file)
    return (
      <Notice>
        {t('This archive does not hold the video. To watch it, get the whole archive, or a pack with video.')}
      </Notice>
    );
  const Media = file.isSound ? 'audio' : 'video';
  return (
    <>
      <Media
        ref={element}
        controls
        preload="metadata"
        aria-label={title}
        hidden={problem !== undefined}
        {...(!file.isSound && { poster, playsInline: true })}
      />
      <Notice warning action={<Button onClick={() => setTries(tries + 1)}>{t('Try again')}</Button>}>
        {problem !== undefined && explain(problem)}
      </Notice>
    </>
  );
}
