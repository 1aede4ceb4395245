import { pause } from './pause';

// Bad Wi-Fi and a server that is switched off fail requests without going offline, so there is no event to wait for.

/** From a second, doubling up to half a minute. */
export const retryWaitMs = (failures: number): number => Math.min(500 * 2 ** failures, 30_000);

export async function keepTrying<T>(work: () => Promise<T>): Promise<T> {
  for (let failures = 1; ; failures++) {
    try {
      return await work();
    } catch (error) {
      console.warn(error);
      await pause(retryWaitMs(failures));
    }
  }
}
