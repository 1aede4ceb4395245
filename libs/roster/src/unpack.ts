import { unzipSync } from 'fflate';
import { RosterError } from './roster-error';

/** A thousand rows with every column that a school keeps take a fraction of this. */
const MAX_UNPACKED_BYTES = 12e6;

export const damaged = (): RosterError =>
  new RosterError('This workbook is damaged. Save it again, or paste its cells.');

/** The files of a zip whose names are `wanted`. */
export function unpack(bytes: Uint8Array, wanted: RegExp): Record<string, Uint8Array> {
  let unpackedBytes = 0;
  try {
    return unzipSync(bytes, {
      filter({ name, size, originalSize }) {
        if (!wanted.test(name)) return false;
        if ((unpackedBytes += Math.max(size, originalSize)) <= MAX_UNPACKED_BYTES) return true;
        throw new RosterError('This workbook is too large. Copy the class into a new one.');
      },
    });
  } catch (error) {
    throw error instanceof RosterError ? error : damaged();
  }
}
