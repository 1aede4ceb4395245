import { SAMPLE_RATE } from './samples';

const WINDOW = SAMPLE_RATE / 20;
/** Against the voice: 60 dB down is quieter than any room, and 30 dB down is an ordinary one. */
const DEAD_SILENCE = 10 ** (-60 / 20);
const ROOM = 10 ** (-30 / 20);
const MARGIN = SAMPLE_RATE / 2;

const levelOf = (sound: Int16Array): number =>
  Math.sqrt(sound.reduce((sum, value) => sum + value * value, 0) / sound.length);

/** How many windows are quieter than this. */
function windowsBelow(sound: Int16Array, level: number): number {
  let count = 0;
  for (let at = 0; at + WINDOW <= sound.length; at += WINDOW)
    if (levelOf(sound.subarray(at, at + WINDOW)) < level) count++;
  return count;
}

/**
 * Lays a faint hiss under a recording that has dead silence in it, as a synthetic voice or a noise gate leaves.
 * PocketSphinx's model has only heard rooms, and such silence drags down the mean that it measures every sound against.
 */
export function withRoomTone(samples: Uint8Array): Uint8Array {
  const sound = new Int16Array(Uint8Array.from(samples).buffer, 0, samples.length >> 1);
  const level = levelOf(sound);
  if (windowsBelow(sound, level * DEAD_SILENCE) === 0) return samples;
  // Seeded, so that one recording always gives the same words. Even noise has a level of its range over √12.
  let seed = 1;
  const hiss = (): number => ((seed = (seed * 48271) % 0x7fffffff) / 0x7fffffff - 0.5) * Math.sqrt(12);
  const toned = new Int16Array(sound.length + 2 * MARGIN);
  toned.set(sound, MARGIN);
  return new Uint8Array(
    toned.map((value) => Math.max(-32768, Math.min(32767, value + hiss() * level * ROOM))).buffer,
  );
}
