import { setFlagsFromString } from 'node:v8';

/**
 * For a process that only plans or packs. Unpacked clusters are garbage moments later, but V8 sees only their small
 * handles, and with its usual young generation lets some 60 MB of them pile up between collections. It would also
 * let the old generation grow to four times what is alive.
 */
export function spareMemory(): void {
  setFlagsFromString('--semi-space-growth-factor=1');
  setFlagsFromString('--heap-growing-percent=25');
}
