import { clipHash, MAX_CLIP_BYTES } from '@postil/sidecar-files';
import type { Recording } from '../../../data/notes/actions';
import { t } from '../../../i18n';
import { formatBytes } from '../../../i18n/format';

const BARS = 48;
/** Enough for a waveform, and it keeps a long clip small in memory. */
const DECODE_RATE = 8000;

/** Checks that a recording or file is playable audio, and measures it. */
export async function readRecording(audio: Blob): Promise<Recording> {
  if (audio.size > MAX_CLIP_BYTES) {
    throw new Error(
      t('This audio is {size}. A voice note can be up to {limit}.', {
        size: formatBytes(audio.size),
        limit: formatBytes(MAX_CLIP_BYTES),
      }),
    );
  }
  const bytes = new Uint8Array(await audio.arrayBuffer());
  const mimeType = sniffAudioType(bytes);
  const decoded =
    mimeType &&
    (await new OfflineAudioContext(1, 1, DECODE_RATE)
      .decodeAudioData(bytes.slice().buffer)
      .catch(() => undefined));
  if (!mimeType || !decoded)
    throw new Error('This is not audio that this browser can play. Try MP3, M4A, Ogg, WebM, FLAC or WAV.');
  return {
    bytes,
    hash: clipHash(bytes),
    mimeType,
    seconds: Math.round(decoded.duration * 10) / 10,
    peaks: measurePeaks(decoded.getChannelData(0)),
  };
}

const SIGNATURES: [RegExp, string][] = [
  [/^RIFF.{4}WAVE/s, 'audio/wav'],
  [/^OggS/, 'audio/ogg'],
  [/^fLaC/, 'audio/flac'],
  [/^.{4}ftyp/s, 'audio/mp4'],
  [/^.E\xdf\xa3/s, 'audio/webm'],
  [/^\xff[\xf0\xf1\xf8\xf9]/, 'audio/aac'],
  [/^(ID3|\xff[\xe0-\xff])/, 'audio/mpeg'],
];

/** By content: phones give the same recording a dozen types, or none. */
function sniffAudioType(bytes: Uint8Array): string | undefined {
  const head = String.fromCharCode(...bytes.subarray(0, 12));
  return SIGNATURES.find(([signature]) => signature.test(head))?.[1];
}

function measurePeaks(samples: Float32Array): number[] {
  const peaks = Array.from({ length: BARS }, (_, bar) =>
    samples
      .subarray(Math.floor((bar * samples.length) / BARS), Math.floor(((bar + 1) * samples.length) / BARS))
      .reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0),
  );
  const loudest = Math.max(...peaks) || 1;
  return peaks.map((peak) => Math.round((100 * peak) / loudest));
}
