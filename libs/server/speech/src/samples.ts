/** What both recognisers take: one channel of 16-bit samples at this rate. */
export const SAMPLE_RATE = 16_000;
export const MAX_SECONDS = 30 * 60;

/** A recording that cannot be transcribed. The message is fit to show. */
export class SpeechError extends Error {}

export const TOO_LONG = `Only recordings of up to ${MAX_SECONDS / 60} minutes are transcribed.`;

/** Zero crossings on each side of the filter. */
const FILTER_REACH = 8;

/** By a windowed sinc, since sound above the new limit would otherwise fold down into the speech. */
export function resample(samples: Float32Array, fromRate: number): Float32Array {
  if (fromRate === SAMPLE_RATE) return samples;
  const step = fromRate / SAMPLE_RATE;
  const width = Math.max(1, step);
  const resampled = new Float32Array(Math.floor(samples.length / step));
  for (let at = 0; at < resampled.length; at++) {
    const centre = at * step;
    const last = Math.min(samples.length - 1, Math.floor(centre + FILTER_REACH * width));
    let sum = 0;
    for (let from = Math.max(0, Math.ceil(centre - FILTER_REACH * width)); from <= last; from++) {
      const angle = (Math.PI * (from - centre)) / width;
      sum +=
        samples[from]! *
        (angle === 0 ? 1 : (Math.sin(angle) / angle) * (0.5 + Math.cos(angle / FILTER_REACH) / 2));
    }
    resampled[at] = sum / width;
  }
  return resampled;
}
