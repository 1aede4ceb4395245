import type { Transcript } from '@postil/api-schema';
import { pause } from '@postil/network';
import { type Entry, UnreachableError } from '@postil/sync-client';
import { Captions } from 'lucide-react';
import type { ReactNode } from 'react';
import { perProfile, type Profile, useProfile } from '../../data/session/profile';
import { t, translateMessage } from '../../i18n';
import { createStore, useStore } from '../../lib/store';
import { Button } from '../../ui/Button';
import { toast, toastError } from '../../ui/notify';

const POLL_MS = 1000;
/** How long a note that was only just recorded is given to reach the server. */
const UPLOAD_POLLS = 30;

/** The keys of the notes being transcribed. A card may be closed and opened meanwhile. */
const waitingOf = perProfile(() => createStore<string[]>([]));

/** The words arrive as an edit of the note, by sync, even if this page has been closed by then. */
async function transcribe({ api, engine }: Profile, { layer, sidecar, annotation }: Entry): Promise<void> {
  await engine.syncNow();
  for (
    let polls = 0;
    layer.outbox.size > 0 && engine.connection !== 'offline' && polls < UPLOAD_POLLS;
    polls++
  )
    await pause(POLL_MS);
  const layerId = layer.record.details?.id;
  if (!layerId) throw new Error('This recording has not reached the server.');
  const route = `api/layers/${layerId}/transcripts/${sidecar}/${encodeURIComponent(annotation.id)}`;
  let transcript = await api.send<Transcript>('POST', route, {});
  while (transcript.state === 'waiting') {
    await pause(POLL_MS);
    transcript = await api.get<Transcript>(route);
  }
  if (transcript.error) throw new Error(translateMessage(transcript.error));
  await engine.syncNow();
  toast(
    transcript.engine === 'pocketsphinx'
      ? t('The words were added to the note. This server knows only English, and makes many mistakes.')
      : t('The words were added to the note. Check them for mistakes.'),
  );
}

export function TranscribeButton({ entry }: { entry: Entry }): ReactNode {
  const profile = useProfile();
  const waiting = waitingOf(profile);
  const isWaiting = useStore(waiting).includes(entry.key);
  function start(): void {
    if (!profile.account) return void toast(t('Sign in to have the server transcribe voice notes.'));
    waiting.set([...waiting.get(), entry.key]);
    transcribe(profile, entry)
      .catch((error: unknown) =>
        error instanceof UnreachableError
          ? toast(t('The server cannot be reached, so this cannot be transcribed now.'))
          : toastError(error),
      )
      .finally(() => waiting.set(waiting.get().filter((key) => key !== entry.key)));
  }
  return (
    <Button look="quiet" icon={Captions} disabled={isWaiting} onClick={start}>
      {isWaiting ? t('Transcribing…') : t('Transcribe')}
    </Button>
  );
}
