import './read-aloud.css';
import type { Target } from '@postil/annotations';
import { UnreachableError } from '@postil/sync-client';
import { Pause, Play, SkipBack, SkipForward, X } from 'lucide-react';
import { type ReactNode, useCallback, useEffect, useState } from 'react';
import { readArticleOf } from '../../../data/archives/device-corpus';
import type { OpenArchive } from '../../../data/archives/open-archive';
import { useProfile } from '../../../data/session/profile';
import { t } from '../../../i18n';
import { formatNumber } from '../../../i18n/format';
import { savedStore } from '../../../lib/saved-store';
import { useStore } from '../../../lib/store';
import { useLoaded } from '../../../lib/use-loaded';
import { IconButton } from '../../../ui/Button';
import { Notice } from '../../../ui/Notice';
import { messageOf } from '../../../ui/use-task';
import type { ShownTranscript } from '../video/player';
import { type Line, scriptOf } from './script';
import { withSpokenFormulas } from './spoken-formulas';
import { languageOf, voiceFor } from './voices';

const RATES = [0.75, 1, 1.25, 1.5, 2];
const readingRate = savedStore('reading-rate', 1);

export interface ReadAloudProps {
  archive: OpenArchive;
  target: Target;
  transcript?: ShownTranscript;
  onSpotlight(sentence: Target | undefined): void;
  onDone(): void;
}

/** Reads one sentence after another, and lights up each in the article. */
export function ReadAloudBar({
  archive,
  target,
  transcript,
  onSpotlight,
  onDone,
}: ReadAloudProps): ReactNode {
  const { api, pages } = useProfile();
  const rate = useStore(readingRate);
  const [at, setAt] = useState(0);
  const [isPaused, setPaused] = useState(false);
  const [failure, setFailure] = useState<unknown>();
  const prepare = useCallback(async () => {
    const article = await readArticleOf(archive, target.path);
    const lines = article ? scriptOf(article, target, transcript?.hides) : [];
    if (lines.length === 0) throw new Error('There is nothing to read.');
    const language = (transcript && languageOf(transcript)) ?? languageOf(archive.summary) ?? 'en';
    return { lines, voice: await voiceFor(language, api) };
  }, [archive, target, transcript, api]);
  const { value: script, error = failure } = useLoaded(prepare);

  useEffect(() => {
    const line = script?.lines[at];
    if (script && !line) return onDone();
    if (!line) return;
    onSpotlight(line.place());
    if (isPaused) return;
    const stop = new AbortController();
    const { signal } = stop;
    const spoken = ({ words, place }: Line): Promise<string> => withSpokenFormulas(words, place, pages);
    const say = async (): Promise<void> => {
      const [words, next] = await Promise.all(script.lines.slice(at, at + 2).map(spoken));
      if (!signal.aborted) await script.voice.say(words!, { rate, signal, next });
    };
    say().then(
      () => signal.aborted || setAt(at + 1),
      (cause: unknown) => {
        if (signal.aborted) return;
        setFailure(cause);
        setPaused(true);
      },
    );
    return () => stop.abort();
  }, [script, at, isPaused, rate, pages, onSpotlight, onDone]);
  useEffect(() => () => onSpotlight(undefined), [onSpotlight]);

  function toggle(): void {
    setFailure(undefined);
    setPaused(!isPaused);
  }

  return (
    <>
      <div className="read-aloud" role="group" aria-label={t('Read aloud')}>
        <IconButton
          icon={SkipBack}
          className="directional-icon"
          label={t('Previous sentence')}
          disabled={at === 0}
          onClick={() => setAt(at - 1)}
        />
        <IconButton
          icon={isPaused ? Play : Pause}
          label={isPaused ? t('Play') : t('Pause')}
          disabled={!script}
          onClick={toggle}
        />
        <IconButton
          icon={SkipForward}
          className="directional-icon"
          label={t('Next sentence')}
          disabled={!script}
          onClick={() => setAt(at + 1)}
        />
        <select
          className="input"
          aria-label={t('Reading speed')}
          value={rate}
          onChange={({ target }) => readingRate.set(Number(target.value))}
        >
          {RATES.map((each) => (
            <option key={each} value={each}>
              {formatNumber(each)}×
            </option>
          ))}
        </select>
        <span className="grow muted small" role="status">
          {script
            ? script.voice.location === 'device'
              ? t('Device voice')
              : t('Server voice')
            : !error && t('Finding a voice')}
        </span>
        <IconButton icon={X} label={t('Stop reading')} onClick={onDone} />
      </div>
      {!!error && (
        <Notice warning>
          {error instanceof UnreachableError
            ? t(
                'This device has no voice for this language, and the server cannot be reached. Install a voice in the device’s settings.',
              )
            : messageOf(error)}
        </Notice>
      )}
    </>
  );
}
