import { pause } from '../state/pause';

const WAIT_MS = { first: 1000, longest: 60_000 };

/** Bad Wi-Fi fails requests without ever going offline, so there is no event to wait for. */
export async function keepTrying<T>(work: () => Promise<T>): Promise<T> {
  for (let waitMs = WAIT_MS.first; ; waitMs = Math.min(2 * waitMs, WAIT_MS.longest)) {
    try {
      return await work();
    } catch (error) {
      console.warn(error);
      await pause(waitMs);
    }
  }
}
