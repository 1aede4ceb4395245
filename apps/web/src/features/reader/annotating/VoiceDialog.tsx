import type { LayerReplica } from '@postil/sync-client';
import { FileAudio, Mic, Square } from 'lucide-react';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import type { Recording } from '../../../data/notes/actions';
import { t } from '../../../i18n';
import { formatSeconds } from '../../../i18n/format';
import { Button, FileButton } from '../../../ui/Button';
import { Dialog } from '../../../ui/Dialog';
import { Notice } from '../../../ui/Notice';
import { useTask } from '../../../ui/use-task';
import { startTake, type Take, whyNoMicrophone } from './microphone';
import { WritingIn } from './WritingIn';

export function VoiceDialog({
  layer,
  onSave,
  onClose,
}: {
  layer: LayerReplica;
  onSave(recording: Recording): void;
  onClose(): void;
}): ReactNode {
  const task = useTask();
  const [take, setTake] = useState<Take>();
  const [seconds, setSeconds] = useState(0);
  const closed = useRef(false);
  const noMicrophone = whyNoMicrophone();

  useEffect(() => () => void (closed.current = true), []);
  useEffect(() => {
    if (!take) return;
    const began = performance.now();
    const timer = setInterval(() => setSeconds(Math.floor((performance.now() - began) / 1000)), 250);
    // What has been said so far is only in memory.
    const askToStay = (event: Event): void => event.preventDefault();
    addEventListener('beforeunload', askToStay);
    return () => {
      removeEventListener('beforeunload', askToStay);
      clearInterval(timer);
      take.stop();
    };
  }, [take]);

  async function save(audio: Blob): Promise<void> {
    const { readRecording } = await import('./recording');
    onSave(await readRecording(audio));
    onClose();
  }

  // Closing the dialog in mid-sentence keeps what was said; deleting it is one tap.
  async function record(): Promise<void> {
    const started = await startTake();
    if (closed.current) return started.stop();
    setSeconds(0);
    setTake(started);
    await save(await started.audio.finally(() => setTake(undefined)));
  }

  return (
    <Dialog title={t('Voice note')} onClose={onClose}>
      <WritingIn layer={layer} />
      {take && (
        <p className="recording" role="timer">
          {t('Recording {time}', { time: formatSeconds(seconds) })}
        </p>
      )}
      {/* One word, because the microphone hears the screen reader too. */}
      <p className="visually-hidden" aria-live="polite">
        {take && t('Recording')}
      </p>
      {noMicrophone ? (
        <Notice>{noMicrophone}</Notice>
      ) : (
        // One button, so that the key which began the recording ends it.
        <Button
          look="primary"
          icon={take ? Square : Mic}
          disabled={task.busy && !take}
          data-autofocus
          onClick={take?.stop ?? (() => task.run(record))}
        >
          {take ? t('Stop and save') : t('Record')}
        </Button>
      )}
      {!take && (
        <FileButton
          icon={FileAudio}
          accept="audio/*,.m4a,.opus,.webm"
          disabled={task.busy}
          onFile={(file) => task.run(() => save(file))}
        >
          {t('Attach an audio file')}
        </FileButton>
      )}
      <Notice warning>{task.error}</Notice>
    </Dialog>
  );
}
