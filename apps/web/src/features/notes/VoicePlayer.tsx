import './voice.css';
import type { AudioClip } from '@postil/annotations';
import { ApiError, type LayerReplica } from '@postil/sync-client';
import { Pause, Play } from 'lucide-react';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { formatSeconds } from '../../i18n/format';
import { IconButton } from '../../ui/Button';
import { Notice } from '../../ui/Notice';
import { useTask } from '../../ui/use-task';

const MOST_BARS = 200;

export function VoicePlayer({ layer, audio }: { layer: LayerReplica; audio: AudioClip }): ReactNode {
  const { engine } = useProfile();
  const task = useTask();
  const player = useRef<HTMLAudioElement>(null);
  const [playing, setPlaying] = useState(false);
  const [time, setTime] = useState(0);

  useEffect(() => {
    const element = player.current;
    return () => URL.revokeObjectURL(element?.src ?? '');
  }, []);

  async function toggle(): Promise<void> {
    const element = player.current;
    if (!element || playing) return element?.pause();
    if (!element.src) {
      const clip = await engine.clips.get(layer, audio.hash).catch((error: unknown) => {
        throw error instanceof ApiError && error.status === 404
          ? new Error('The audio has not reached the server yet.')
          : error;
      });
      element.src = URL.createObjectURL(
        new Blob([clip.bytes as Uint8Array<ArrayBuffer>], { type: clip.mimeType }),
      );
      element.currentTime = time;
    }
    await element.play();
  }

  const peaks = audio.peaks.slice(0, MOST_BARS);
  return (
    <>
      <div className="voice-player" dir="ltr">
        <IconButton
          icon={playing ? Pause : Play}
          label={playing ? t('Pause') : t('Play')}
          onClick={() => task.run(toggle)}
        />
        <div className="waveform">
          {peaks.map((peak, bar) => (
            <span
              key={bar}
              style={{ height: `${Math.min(100, Math.max(8, peak))}%` }}
              data-played={bar / peaks.length < time / audio.seconds || undefined}
            />
          ))}
          <input
            type="range"
            aria-label={t('Position in the voice note')}
            aria-valuetext={formatSeconds(time)}
            max={audio.seconds}
            step={0.1}
            value={time}
            onChange={({ target }) => {
              setTime(target.valueAsNumber);
              if (player.current?.src) player.current.currentTime = target.valueAsNumber;
            }}
          />
        </div>
        <span className="muted">{formatSeconds(playing ? time : audio.seconds)}</span>
        <audio
          ref={player}
          onPlay={() => setPlaying(true)}
          onPause={() => setPlaying(false)}
          onTimeUpdate={(event) => setTime(event.currentTarget.currentTime)}
        />
      </div>
      <Notice warning>{task.error}</Notice>
    </>
  );
}
