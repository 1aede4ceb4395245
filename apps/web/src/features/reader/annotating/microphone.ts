import { t } from '../../../i18n';

export interface Take {
  /** Resolves once recording has ended, by `stop` or by itself. */
  audio: Promise<Blob>;
  stop(): void;
}

/** Speech is clear at this rate, and the longest take stays well under the limit on a clip. */
const BITS_PER_SECOND = 32_000;
const LONGEST_TAKE_MS = 15 * 60_000;

/** Why this browser cannot record, if it cannot. */
export function whyNoMicrophone(): string | undefined {
  if (!isSecureContext)
    return t('Browsers allow the microphone only over HTTPS. Record with another app and attach the file.');
  return navigator.mediaDevices && 'MediaRecorder' in window
    ? undefined
    : t('This browser cannot record. Attach an audio file instead.');
}

export async function startTake(): Promise<Take> {
  const stream = await navigator.mediaDevices.getUserMedia({ audio: true }).catch((error: DOMException) => {
    const cause =
      error.name === 'NotAllowedError'
        ? t('The microphone is blocked for this site.')
        : t('No microphone is available.');
    throw new Error(`${cause} ${t('You can attach an audio file instead.')}`, { cause: error });
  });
  const recorder = new MediaRecorder(stream, { audioBitsPerSecond: BITS_PER_SECOND });
  const stop = (): void => recorder.stop();
  const timer = setTimeout(stop, LONGEST_TAKE_MS);
  const parts: Blob[] = [];
  recorder.ondataavailable = (event) => parts.push(event.data);
  const audio = new Promise<Blob>((resolve) => {
    recorder.onstop = () => {
      clearTimeout(timer);
      stream.getTracks().forEach((track) => track.stop());
      resolve(new Blob(parts));
    };
  });
  recorder.start();
  return { audio, stop };
}
