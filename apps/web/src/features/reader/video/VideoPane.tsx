import './video.css';
import { clockTime, timeInFragment, toMillisecond } from '@postil/documents/core';
import { MessageSquarePlus, Play } from 'lucide-react';
import { type CSSProperties, type ReactNode, useEffect, useEffectEvent, useRef, useState } from 'react';
import type { ReaderAddress } from '../../../data/addresses/reader-address';
import { savedPosition } from '../../../data/history/reading-position';
import { addAnnotation } from '../../../data/notes/actions';
import { lastColor, useWritingLayer } from '../../../data/notes/layer-choices';
import type { NoteGroup } from '../../../data/notes/note-groups';
import { perProfile, useProfile } from '../../../data/session/profile';
import { t } from '../../../i18n';
import { useStore } from '../../../lib/store';
import { Button } from '../../../ui/Button';
import { useCommands } from '../../../ui/commands';
import { type AnnotatedPage, momentOf } from '../use-annotated-page';
import { useFrameEvent } from '../use-frame';
import { useShortcuts } from '../use-shortcuts';
import { LanguageChoice } from './LanguageChoice';
import { makePlayer } from './make-player';
import { Picture } from './Picture';
import { Playback } from './playback';
import { TimelineMarks } from './TimelineMarks';
import { cueAt, readVideoPage, timeOfSpan, type Transcript, type VideoPage } from './video-page';

interface VideoPaneProps {
  page: AnnotatedPage;
  /** The notes that the margin's filter lets through. */
  groups: NoteGroup[];
  address: Required<ReaderAddress>;
}

/** The next video of a course opens in the language that was chosen for the last. */
const choiceOf = perProfile((): { language?: string } => ({}));

/** Which transcript is on view, and the way to choose another. The frame says so, as a note or Find may bring one out. */
function useLanguage(
  { page: { frame }, address }: VideoPaneProps,
  transcripts: Transcript[],
): [number, (index: number) => void] {
  const choice = useRef(choiceOf(useProfile()));
  const [shown, setShown] = useState(0);
  useFrameEvent(frame, 'onTranscript', setShown);
  const start = useEffectEvent(() => {
    const index = transcripts.findIndex(({ language }) => language === choice.current.language);
    const hasPlace = address.mark || address.find || savedPosition();
    frame.view.showTranscript(index > 0 && !hasPlace ? index : undefined);
  });
  useEffect(() => start(), []);
  function choose(index: number): void {
    choice.current.language = transcripts[index]!.language;
    frame.view.showTranscript(index);
  }
  return [shown, choose];
}

/** Takes the video to the moment that the address names, by a time or by a note. After Back, to where the reader was. */
function useArrival({ page, address }: VideoPaneProps, { transcripts }: VideoPage, playback: Playback): void {
  const { mark, fragment } = address;
  const [position] = useState(savedPosition);
  const note = page.notes.find(
    (each) => each.markId === mark || each.replies.some(({ key }) => key === mark),
  );
  const named = (note ? momentOf(page, note) : timeInFragment(fragment))?.start;
  const left = position ? timeOfSpan(transcripts, { start: position, end: position + 2 })?.start : undefined;
  const [first] = useState(address);
  const seconds = first === address ? (left ?? named) : named;
  useEffect(() => void (seconds !== undefined && playback.goTo(seconds)), [playback, seconds]);
}

/** A page's video, with its notes on a timeline. The page beside it holds the transcript. */
export function VideoPane(props: VideoPaneProps): ReactNode {
  const { page, groups } = props;
  const { frame, archive, target } = page;
  const profile = useProfile();
  const layer = useWritingLayer(target.work);
  const [video] = useState(() => readVideoPage(frame.view.shownFiles()!.entry));
  const [playback] = useState(() => new Playback());
  const { transcripts } = video;
  const [language, chooseLanguage] = useLanguage(props, transcripts);
  const shown = transcripts[language];
  const { seconds, jumps, problem, duration = shown?.cues.at(-1)?.time.end } = useStore(playback.state);

  useEffect(() => {
    frame.player.set(makePlayer(playback, transcripts, language));
    return () => frame.player.set(undefined);
  }, [frame, playback, transcripts, language]);
  useArrival(props, video, playback);
  useFrameEvent(frame, 'onNavigate', ({ path, fragment }) => {
    const time = path === target.path ? timeInFragment(fragment) : undefined;
    if (time) page.player?.playFrom(time.start);
  });

  // Nothing is lit until the video has been started or moved.
  const cue = jumps > 0 ? cueAt(shown?.cues ?? [], seconds) : undefined;
  const followed = useRef(0);
  useEffect(() => {
    if (cue) frame.view.showCue(cue.span, followed.current !== jumps);
    followed.current = jumps;
  }, [frame, cue, jumps]);

  function addNote(): void {
    playback.pause();
    const place = { ...target, time: { start: toMillisecond(seconds) } };
    const { key } = addAnnotation(profile, layer, {
      kind: 'highlight',
      target: place,
      color: lastColor.get(),
    });
    page.setFocus({ markId: key, editing: true });
  }
  const toggle = (): void => playback.toggle();
  useShortcuts(frame, { p: toggle, t: addNote });
  useCommands(() => [
    { label: t('Play or pause the video'), icon: Play, keys: 'P', run: toggle },
    { label: t('Note at this moment'), icon: MessageSquarePlus, keys: 'T', run: addNote },
  ]);

  return (
    <section
      className="video-pane"
      aria-label={t('Video')}
      data-alone={(video.file?.isSound === false && !shown) || undefined}
    >
      <Picture
        archive={archive}
        video={video}
        title={target.title!}
        subtitles={shown}
        playback={playback}
        problem={problem}
      />
      {(video.file || shown) && (
        <div className="video-tools">
          <div
            className="timeline"
            role="group"
            aria-label={t('Notes on the timeline')}
            style={{ '--played': duration ? Math.min(1, seconds / duration) : 0 } as CSSProperties}
          >
            {!!duration && <TimelineMarks page={page} groups={groups} duration={duration} />}
          </div>
          <Button
            look="quiet"
            icon={MessageSquarePlus}
            title={`${t('Note at this moment')} (T)`}
            onClick={addNote}
          >
            {t('Note at {time}', { time: clockTime(seconds) })}
          </Button>
          <LanguageChoice
            transcripts={transcripts}
            shown={language}
            onChoose={(index) => {
              chooseLanguage(index);
              followed.current = -1;
            }}
          />
        </div>
      )}
    </section>
  );
}
